package jobs

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/installer/internal/launch"
)

const (
	// releaseTimeout and lockPatience bound the wait for a transfer that is frozen.
	releaseTimeout = 3 * time.Second
	lockPatience   = 15 * time.Second
	// settlePatience bounds the wait for a library that is away.
	settlePatience = 15 * time.Second
)

// enter begins a phase, and with the first one the gate refuses the game.
func (j *job) enter(phase contract.Phase) {
	j.entered = true
	j.op.Enter(phase)
}

// seize has transfer let go of the game, and takes the lock on its package.
func (j *job) seize(ctx context.Context) (err error) {
	if j.unlock == nil {
		j.unlock, err = j.lock(ctx, j.game.Dir, contract.ReleaseRequest{ID: j.op.ID}, lockPatience)
	}
	return err
}

func (j *job) letGo() {
	if j.unlock != nil {
		j.unlock()
		j.unlock = nil
	}
}

// lock does not need transfer's answer: one that is not running has no file open,
// and one that is still writing holds the lock.
func (r *Runner) lock(ctx context.Context, dir string, request contract.ReleaseRequest, patience time.Duration) (unlock func(), err error) {
	for began := time.Now(); ; {
		r.release(ctx, request)
		switch unlock, err = gamedir.LockPackage(dir); {
		case err == nil || errors.Is(err, fs.ErrNotExist):
			return unlock, nil
		case !errors.Is(err, gamedir.ErrInUse):
			return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
		case time.Since(began) > patience:
			return nil, fmt.Errorf("%s is %w, or by a transfer service that does not answer", dir, err)
		}
		if err := pace.Pause(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

func (r *Runner) release(ctx context.Context, request contract.ReleaseRequest) {
	ctx, cancel := context.WithTimeout(ctx, releaseTimeout)
	defer cancel()
	if _, err := contract.Release.Call(ctx, r.Bus, request); err != nil {
		r.Log.Debug("transfer did not release", "game", request.ID, "error", err)
	}
}

// exclude waits until the game is not being played, and keeps it from starting. It
// reports whether it had to wait, for which it gave up its turn.
func (j *job) exclude(ctx context.Context) (waited bool, err error) {
	for launch.RunsFrom(j.game.Dir) || !j.op.TryExclude() {
		waited = true
		j.op.Yield()
		j.op.Waiting("the game is running; this goes on when it ends")
		if err := pace.Pause(ctx, 5*retryPause); err != nil {
			return true, err
		}
	}
	j.op.Waiting("")
	return waited, nil
}

// excludeInTurn is exclude for long work, which needs its turn back.
func (j *job) excludeInTurn(ctx context.Context) error {
	for {
		if err := j.op.TakeTurn(ctx); err != nil {
			return err
		}
		if waited, err := j.exclude(ctx); !waited || err != nil {
			return err
		}
		j.op.Admit()
	}
}

// leave has library show the job's effect while the operation is still in the table.
func (j *job) leave(ctx context.Context) {
	j.letGo()
	j.op.Yield()
	if !j.entered {
		return
	}
	j.game.RemoveIfEmpty()
	j.noteRecovery(j.game, nil)
	if j.isStopping() {
		return
	}
	j.refillReserve()
	ctx, cancel := j.cleanUp(ctx, settlePatience)
	defer cancel()
	err := whileUnavailable(ctx, func() error {
		_, err := contract.Refresh.Call(ctx, j.Bus, contract.RefreshRequest{ID: j.op.ID, Settled: true, Verified: j.verified})
		return err
	})
	if err != nil {
		j.Log.Warn("library was not told of a change", "game", j.op.ID, "error", err)
	}
}
