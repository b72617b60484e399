package fetch

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
)

const (
	tickEvery   = 50 * time.Millisecond
	reportEvery = 250 * time.Millisecond
)

var errComplete = errors.New("complete")

// download is one game being fetched.
type download struct {
	*Manager
	ticket string
	files  *store.Store
	// known lasts as long as its row. stopped is closed once it writes no more.
	known        context.Context
	forget       context.CancelFunc
	stopped      chan struct{}
	archivesOnly atomic.Bool

	// ctx lasts while chunks are fetched, and end gives the outcome.
	ctx     context.Context
	end     context.CancelCauseFunc
	workers sync.WaitGroup
	// nudged has a value when the choice of sources deserves another look.
	nudged chan struct{}

	// mu guards what follows, and the download's sources and pipes.
	mu       sync.Mutex
	plan     *schedule.Scheduler
	roster   roster
	progress progress
	// failure is the first trouble with this node's own disk.
	failure error
}

func newDownload(m *Manager, ticket string, files *store.Store) *download {
	d := &download{
		Manager: m, ticket: ticket, files: files, stopped: make(chan struct{}), nudged: make(chan struct{}, 1),
		plan: schedule.New(files.Count(), files.Length, rand.Uint64()), roster: newRoster(), progress: newProgress(files.Layout),
	}
	d.known, d.forget = context.WithCancel(context.Background())
	d.ctx, d.end = context.WithCancelCause(d.known)
	return d
}

func (d *download) run(unlock func()) {
	defer close(d.stopped)
	d.workers.Go(func() { d.fail(d.files.WriteBack(d.ctx)) })
	d.workers.Go(d.followHolders)
	d.check()
	d.steer()
	d.workers.Wait()
	unlock()
	outcome := context.Cause(d.ctx)
	if d.failure != nil {
		outcome = d.failure
	}
	switch {
	case d.known.Err() != nil:
	case errors.Is(outcome, errComplete):
		d.publish(contract.FetchDone, "")
	default:
		d.publish(contract.FetchFailed, outcome.Error())
	}
}

// fail ends the download for a fault of this node, even if the last chunk has come.
func (d *download) fail(err error) {
	if err == nil {
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.failure == nil {
		d.failure = err
	}
	d.end(err)
}

// check keeps what is right on disk already.
func (d *download) check() {
	reported := time.Now()
	d.fail(d.files.Prepare(d.ctx, func(chunk int) {
		d.mu.Lock()
		d.plan.Keep(chunk)
		d.progress.add(chunk, onDisk)
		d.mu.Unlock()
		if time.Since(reported) > reportEvery {
			reported = time.Now()
			d.publish(contract.FetchChecking, "")
		}
	}))
}

// steer looks after the sources until the download ends. Requests themselves
// follow each answer at once, and do not wait for it.
func (d *download) steer() {
	var reported time.Time
	for tick := time.Tick(tickEvery); d.ctx.Err() == nil; {
		now := time.Now()
		d.mu.Lock()
		if d.plan.Missing() == 0 {
			d.end(errComplete)
		}
		d.plan.Tick(now)
		for _, s := range d.roster.sources {
			s.tend(now)
		}
		d.recruit(now)
		state, reason := d.judge(now)
		d.mu.Unlock()
		if now.Sub(reported) >= reportEvery {
			reported = now
			d.publish(state, reason)
		}
		select {
		case <-d.ctx.Done():
		case <-d.nudged:
		case <-tick:
		}
	}
}

func (d *download) nudge() { signal(d.nudged) }

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (d *download) publish(state contract.FetchState, reason string) {
	d.mu.Lock()
	row := d.progress.row(time.Now(), state == contract.FetchRunning)
	d.mu.Unlock()
	row.Ticket, row.ID, row.State, row.Reason = d.ticket, d.files.ID, state, reason
	if state == contract.FetchDone {
		row.VersionFile = d.files.VersionFile()
	}
	d.table.Put(row.ID, row)
}
