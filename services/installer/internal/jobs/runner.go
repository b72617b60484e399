// Package jobs carries out operations: it routes each by the game's state, has the
// other services do their parts, and runs the transactions in between. Any of them,
// or the bus, may restart at any point; a job waits and goes on.
package jobs

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/home"
	"github.com/lanspread/lanspread/services/installer/internal/queue"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// retryPause lies between two tries of something that should soon work.
const retryPause = 100 * time.Millisecond

// Runner holds what the jobs on one games folder share.
type Runner struct {
	service.Env
	Games   string
	Catalog *bus.Replica[contract.Entry]

	home    *home.Folder
	fsys    disk.FS
	fetches *bus.Replica[contract.Fetch]
	// stopping is closed when the service stops, and a job must not linger.
	stopping <-chan struct{}
	// unrecovered holds the error of each game whose last recovery failed, by ID.
	unrecovered sync.Map
	// recovering has the ID of each game whose recovery at the start has not ended.
	recovering sync.Map
	recoveries sync.WaitGroup
}

// New returns a Runner for a service that runs until ctx ends.
func New(ctx context.Context, env service.Env, folder *home.Folder, fsys disk.FS) *Runner {
	return &Runner{
		Env: env, Games: folder.Dir, home: folder, fsys: fsys, stopping: ctx.Done(),
		Catalog: contract.Catalog.Follow(env.Bus, nil), fetches: contract.Fetches.Follow(env.Bus, nil),
	}
}

// job is one operation at work.
type job struct {
	*Runner
	op   *queue.Op
	game *txn.Game
	// entered is true once the game was taken out of service.
	entered bool
	unlock  func()
	// verified is the package that this job committed.
	verified *contract.Package
}

// Work is the queue's queue.Work.
func (r *Runner) Work(ctx context.Context, op *queue.Op) (notes []string, err error) {
	if err := r.awaitReach(ctx, op); err != nil {
		return nil, err
	}
	game, err := txn.Find(r.fsys, r.Games, op.ID)
	if err != nil {
		return nil, err
	}
	game.Progress = op.Progress
	j := &job{Runner: r, op: op, game: game}
	defer j.leave(ctx)
	if err = j.recoverIfNeeded(ctx); err == nil {
		err = j.route(ctx)
	}
	return game.Notes, explain(game, err)
}

func (j *job) route(ctx context.Context) error {
	switch j.op.Action {
	case contract.Install, contract.Update, contract.Download:
		return j.obtain(ctx)
	case contract.Uninstall:
		return j.uninstall(ctx)
	case contract.Remove:
		return j.remove(ctx)
	case contract.Verify:
		return j.verify(ctx)
	case contract.Repair:
		return j.repair(ctx)
	case contract.Add:
		return j.add(ctx)
	}
	return bus.Errorf(contract.Invalid, "%.40q is not an action", j.op.Action)
}

// explain gives an error its code, and a remedy where the system's words have none.
func explain(game *txn.Game, err error) error {
	switch {
	case errors.Is(err, disk.ErrDoesNotFit):
		return bus.Errorf(contract.NoSpace, "%v", err)
	case errors.Is(err, txn.ErrRefused):
		return bus.Errorf(contract.Refused, "%v", err)
	case errors.Is(err, unpack.ErrDamaged) || errors.Is(err, unpack.ErrMissingVolume):
		return bus.Errorf(contract.Damaged, "%v", err)
	case disk.IsFull(err):
		return bus.Errorf(contract.NoSpace, "the disk of %s is full; free some space and try again: %v", game.Games, err)
	case disk.IsHeld(err):
		return bus.Errorf(contract.InUse, "another program, such as the game or a virus scanner, holds a file of %s; close it and try again: %v", game.ID, err)
	}
	return err
}

// tell publishes a step, or its failure.
func (j *job) tell(err error, success, failure contract.LifecycleKind) {
	event := contract.LifecycleEvent{Kind: success, ID: j.op.ID, Ticket: j.op.Ticket}
	if err != nil {
		if j.isStopping() {
			return // It goes on after the restart.
		}
		event.Kind, event.Error = failure, bus.ErrorOf(explain(j.game, err))
	}
	contract.Lifecycle.Publish(j.Bus, event)
}

func (j *job) announce(step contract.LifecycleKind) { j.tell(nil, step, "") }

func (r *Runner) isStopping() bool {
	select {
	case <-r.stopping:
		return true
	default:
		return false
	}
}

// cleanUp gives a context for what must follow a cancel too. It ends after limit,
// or soon after the service begins to stop.
func (r *Runner) cleanUp(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	go func() {
		select {
		case <-ctx.Done():
		case <-r.stopping:
			_ = pace.Pause(ctx, 2*retryPause)
			cancel()
		}
	}()
	return ctx, cancel
}

// whileUnavailable repeats call until the service that it needs answers, or ctx ends.
func whileUnavailable(ctx context.Context, call func() error) error {
	for {
		err := call()
		if bus.CodeOf(err) != bus.Unavailable || pace.Pause(ctx, retryPause) != nil {
			return err
		}
	}
}
