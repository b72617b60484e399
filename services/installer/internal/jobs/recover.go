package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// All games wait for the recovery at the start, so one whose lock is held gets
// little time, beside the others.
const (
	parallelRecoveries = 8
	startLockPatience  = 2 * time.Second
)

var errUnfinished = errors.New("an install, update or uninstall could not be cleaned up")

// RecoverAll recovers every folder in the games folder, in the catalog or not. One
// that fails is reported by Findings, and stops no other.
func (r *Runner) RecoverAll(ctx context.Context) {
	entries, err := r.fsys.ReadDir(r.Games)
	if err != nil {
		r.Log.Warn("cannot read the games folder", "error", err)
	}
	var group errgroup.Group
	group.SetLimit(parallelRecoveries)
	for _, entry := range entries {
		if gamedir.Fold(entry.Name()) == gamedir.DataDir || entry.Type().IsRegular() {
			continue
		}
		group.Go(func() error {
			game := txn.At(r.fsys, r.Games, entry.Name())
			// What cannot be listed, such as a system folder, was never written to.
			if _, err := game.Look(); err == nil && ctx.Err() == nil {
				r.recoverAtStart(ctx, game)
			}
			return nil
		})
	}
	_ = group.Wait() // No task returns an error.
}

func (r *Runner) recoverAtStart(ctx context.Context, game *txn.Game) {
	needs, err := game.NeedsRecovery()
	if needs && err == nil {
		r.drawOnReserve()
		var unlock func()
		if unlock, err = r.lock(ctx, game.Dir, contract.ReleaseRequest{ID: game.ID}, startLockPatience); unlock != nil {
			err = game.Recover(ctx)
			unlock()
		}
		if err == nil {
			r.Log.Info("recovered from an interruption", "game", game.ID, "notes", game.Notes)
		}
	}
	if err != nil {
		r.Log.Error("cannot recover", "game", game.ID, "error", err)
		r.noteRecovery(game, err)
	}
}

// recoverIfNeeded goes before every operation, which fails if it does.
func (j *job) recoverIfNeeded(ctx context.Context) error {
	needs, err := j.game.NeedsRecovery()
	if !needs || err != nil {
		return err
	}
	if _, err := j.exclude(ctx); err != nil {
		return err
	}
	j.drawOnReserve()
	j.enter(contract.Repairing)
	if err = j.seize(ctx); err == nil {
		err = j.game.Recover(ctx)
	}
	if err != nil {
		return fmt.Errorf("clean up after an interrupted action: %w", err)
	}
	j.letGo()
	j.op.Admit()
	j.op.Enter(contract.Queued)
	return nil
}

// noteRecovery remembers a game that still needs recovery, and why if that is known.
func (r *Runner) noteRecovery(game *txn.Game, cause error) {
	if cause == nil {
		if needs, err := game.NeedsRecovery(); needs && err == nil {
			cause = errUnfinished
		} else {
			cause = err
		}
	}
	if cause == nil {
		r.unrecovered.Delete(game.ID)
	} else {
		r.unrecovered.Store(game.ID, explain(game, cause))
	}
}
