package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// stallNotice is how long a download stands still before a slow disk is named.
const stallNotice = 2 * time.Second

var errInterrupted = errors.New("transfer has dropped the download")

// fetch has transfer write the files, and returns the content of version.ini.
func (j *job) fetch(ctx context.Context, d *txn.Download) ([]byte, error) {
	request := contract.FetchRequest{Ticket: j.op.Ticket, Dir: j.game.Dir, Manifest: d.Pin.Manifest, VersionFile: d.VersionFile}
	for _, target := range d.Targets {
		request.Targets = append(request.Targets, contract.Target(target))
	}
	for {
		if err := j.op.TakeTurn(ctx); err != nil {
			return nil, err
		}
		if err := j.start(ctx, request); err != nil {
			return nil, err
		}
		if versionFile, err := j.follow(ctx); !errors.Is(err, errInterrupted) {
			return versionFile, err
		}
		if err := pace.Pause(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

// start returns once the download's row is this one's, and no earlier run's.
func (j *job) start(ctx context.Context, request contract.FetchRequest) error {
	for answered := time.Now(); ; {
		_, err := contract.StartFetch.Call(ctx, j.Bus, request)
		// Even a call that got no answer may have written something.
		for i := range request.Targets {
			request.Targets[i].Fresh = false
		}
		if err == nil {
			err = j.fetches.Sync(ctx)
		}
		switch code := bus.CodeOf(err); {
		case code == bus.Unavailable:
			answered = time.Now()
		case code != contract.Busy || time.Since(answered) > lockPatience:
			return err
		}
		j.op.Waiting(err.Error())
		if err := pace.Pause(ctx, retryPause); err != nil {
			return err
		}
	}
}

// follow mirrors the download until it ends. While it has no source, its turn
// goes to the next in the queue.
func (j *job) follow(ctx context.Context) ([]byte, error) {
	space, _ := j.fsys.Space(j.game.Dir) // It only words a notice.
	var last contract.Progress
	for moved := time.Now(); ; {
		changed := j.fetches.Changed()
		row, found := j.fetches.Get(j.op.ID)
		if !found || row.Ticket != j.op.Ticket {
			return nil, errInterrupted
		}
		if row.Progress != last {
			last, moved = row.Progress, time.Now()
		}
		j.op.Progress(row.Progress.Done, row.Progress.Total)
		switch {
		case row.State == contract.FetchDone:
			return row.VersionFile, nil
		case row.State == contract.FetchFailed:
			return nil, j.failure(row)
		case !j.fetches.Live():
			j.op.Waiting("the transfer service does not answer")
		case row.State == contract.FetchWaiting:
			j.op.Yield()
			j.op.Waiting(row.Reason)
		case !j.op.TryTurn():
			j.release(ctx, contract.ReleaseRequest{ID: j.op.ID})
			j.op.Waiting("other games go first")
			return nil, errInterrupted
		case space.ZeroFills && time.Since(moved) > stallNotice:
			j.op.Waiting(fmt.Sprintf("the %s file system writes zeros to make room for the download, which can take minutes", space.Kind))
		default:
			j.op.Waiting("")
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-changed:
		case <-time.After(time.Second):
		}
	}
}

// failure recognises a full disk by looking, since transfer tells its reason in words.
func (j *job) failure(row contract.Fetch) error {
	code := bus.Failed
	if space, err := j.fsys.Space(j.game.Dir); err == nil && space.Free < row.Progress.Total-row.Progress.Done {
		code = contract.NoSpace
	}
	return bus.Errorf(code, "download %s: %s", j.op.ID, row.Reason)
}
