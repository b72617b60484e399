package jobs

import (
	"context"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/installer/internal/queue"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

const stillRecovering = "%s is still being cleaned up after an interruption, or its folder does not answer"

// Recovered says why a game's recovery at the start has not ended, or returns nil.
// It does not touch the disk.
func (r *Runner) Recovered(id string) error {
	if err := r.home.Away(); err != nil {
		return r.outOfReach(err)
	}
	if _, pending := r.recovering.Load(id); pending {
		return bus.Errorf(bus.Unavailable, stillRecovering, id)
	}
	return nil
}

// Reach says why a game's folder must not be touched now, or returns nil.
func (r *Runner) Reach(id string) error {
	if err := r.Recovered(id); err != nil {
		return err
	}
	if err := r.home.Check(); err != nil {
		return r.outOfReach(err)
	}
	if gamedir.CheckID(id) != nil {
		return nil // It names no folder.
	}
	err := r.home.Ask(id, func() error {
		// Only silence counts here. Whoever goes on to use the folder reports its errors.
		if game, err := txn.Find(r.fsys, r.Games, id); err == nil {
			_, _ = game.Look()
		}
		return nil
	})
	if err != nil {
		return bus.Errorf(contract.Refused, "the folder of %.80q is out of reach: %v", id, err)
	}
	return nil
}

func (r *Runner) outOfReach(cause error) error {
	return bus.Errorf(contract.Refused, "the games folder %s is out of reach: %v", r.Games, cause)
}

// awaitReach keeps an operation in the queue while its drive is away.
func (r *Runner) awaitReach(ctx context.Context, op *queue.Op) error {
	for {
		err := r.Reach(op.ID)
		if err == nil {
			op.Waiting("")
			return nil
		}
		op.Yield()
		op.Waiting(err.Error())
		if err := pace.Pause(ctx, 5*retryPause); err != nil {
			return err
		}
	}
}
