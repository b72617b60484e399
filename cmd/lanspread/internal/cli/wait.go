package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/pace"
)

const retryPause = 200 * time.Millisecond

const (
	// servicePatience is how long a request is repeated while its service starts.
	servicePatience = 10 * time.Second
	// maxWatched bounds the connections; the operations behind them are still queued.
	maxWatched = 32
)

var errInterrupted = errors.New("interrupted")

// result is how one game's request ended.
type result struct {
	client.Outcome
	err error
}

// operate asks the same of each game, waits for all, and fails if any failed.
func (v invocation) operate(ctx context.Context, request client.Request, ids []string) error {
	return v.conclude(ctx, v.perform(ctx, request, ids))
}

func (v invocation) perform(ctx context.Context, request client.Request, ids []string) []result {
	shown := v.newDisplay()
	defer shown.close()
	results := make([]result, len(ids))
	// All are queued first, so that they go on in their order if this command is ended.
	for i, id := range ids {
		request.ID = id
		results[i].ID, results[i].Action = id, request.Action
		results[i].Ticket, results[i].err = v.submit(ctx, request)
	}
	var all errgroup.Group
	all.SetLimit(maxWatched)
	for i := range results {
		all.Go(func() error {
			r := &results[i]
			if r.err == nil {
				outcome, err := v.node.Wait(ctx, r.Ticket, func(now client.Ticket) { shown.update(r.ID, stageOf(now)) })
				r.Ended, r.Notes, r.err = outcome.Ended, outcome.Notes, err
			}
			shown.finish(r.ID, r.lines(len(ids) > 1 && ctx.Err() == nil))
			return nil
		})
	}
	_ = all.Wait() // The errors are in the results.
	return results
}

func (v invocation) submit(ctx context.Context, request client.Request) (ticket string, err error) {
	for start := time.Now(); ; _ = pace.Pause(ctx, retryPause) {
		answer, err := v.node.Submit(ctx, request)
		if client.CodeOf(err) != "unavailable" || time.Since(start) > servicePatience {
			return answer.Ticket, err
		}
	}
}

var successes = map[client.Action]string{
	client.Install: "installed", client.Download: "downloaded", client.Update: "up to date", client.Uninstall: "uninstalled",
	client.Remove: "removed", client.Verify: "verified", client.Repair: "repaired", client.Add: "added",
}

// lines tells of a failure only among others: its cause comes at the end, as the error.
func (r result) lines(amongOthers bool) (lines []string) {
	for _, note := range r.Notes {
		lines = append(lines, r.ID+": "+strings.TrimPrefix(note, r.ID+" is "))
	}
	success := r.ID + ": " + successes[r.Action]
	if r.err == nil && !slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, success) }) {
		return append(lines, success)
	}
	if r.err != nil && amongOthers {
		return append(lines, r.ID+": failed: "+r.err.Error())
	}
	return lines
}

func (v invocation) conclude(ctx context.Context, results []result) error {
	if ctx.Err() != nil {
		return fmt.Errorf("%w; the node goes on with what it was asked, and `lanspread cancel ID` stops that", errInterrupted)
	}
	outcomes := []client.Outcome{}
	var failures []error
	for _, r := range results {
		if r.err != nil {
			r.Error = &client.Failure{Code: cmp.Or(client.CodeOf(r.err), "failed"), Message: r.err.Error()}
			failures = append(failures, about(r.ID, r.err))
		}
		if r.Ended.IsZero() {
			r.Ended = time.Now()
		}
		outcomes = append(outcomes, r.Outcome)
	}
	return errors.Join(append(failures, v.report(outcomes, func() {}))...)
}

// about makes sure that an error names its game.
func about(id string, err error) error {
	if strings.Contains(err.Error(), id) {
		return err
	}
	return fmt.Errorf("%s: %w", id, err)
}
