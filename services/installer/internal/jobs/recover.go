package jobs

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// All games wait for the recovery at the start, so one whose lock is held gets
// little time, beside the others.
const (
	parallelRecoveries = 8
	startLockPatience  = 2 * time.Second
	// After placePatience a recovery leaves its place to the next, as it may hang.
	placePatience = 100 * time.Millisecond
)

var errUnfinished = errors.New("an install, update or uninstall could not be cleaned up")

// RecoverAll recovers every folder in the games folder, in the catalog or not. One
// that fails is reported by Findings, and stops no other. One that takes too long
// goes on afterwards, and Recovered refuses that game until it ends.
func (r *Runner) RecoverAll(ctx context.Context) {
	folders := map[string][]string{}
	for _, entry := range r.home.Entries() {
		if id := gamedir.Fold(entry.Name()); id != gamedir.DataDir && !entry.Type().IsRegular() {
			folders[id] = append(folders[id], entry.Name())
			r.recovering.Store(id, true)
		}
	}
	r.recoveries.Add(len(folders))
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		var places errgroup.Group
		places.SetLimit(parallelRecoveries)
		for id, names := range folders {
			places.Go(func() error {
				stall.Within(placePatience, func() { r.recoverGame(ctx, id, names) })
				return nil
			})
		}
		r.Wait()
	}()
	select {
	case <-ended:
	case <-ctx.Done():
	case <-time.After(r.home.Patience):
	}
}

// Wait returns when the recoveries that RecoverAll began have ended.
func (r *Runner) Wait() { r.recoveries.Wait() }

func (r *Runner) recoverGame(ctx context.Context, id string, folders []string) {
	defer r.recoveries.Done()
	for _, name := range folders {
		game := txn.At(r.fsys, r.Games, name)
		// What cannot be listed, such as a system folder, was never written to.
		if _, err := game.Look(); err == nil && ctx.Err() == nil {
			r.recoverAtStart(ctx, game)
		}
	}
	if ctx.Err() == nil {
		r.recovering.Delete(id)
	}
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
