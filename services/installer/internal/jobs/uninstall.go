package jobs

import (
	"context"

	"github.com/lanspread/lanspread/pkg/contract"
)

// uninstall and remove free room, and so wait behind no download.
func (j *job) uninstall(ctx context.Context) error {
	j.op.Yield()
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	if !f.Installed {
		j.game.Note("%s is not installed", j.op.ID)
		return nil
	}
	if _, err := j.exclude(ctx); err != nil {
		return err
	}
	j.drawOnReserve()
	j.enter(contract.Uninstalling)
	j.announce(contract.UninstallBegin)
	if err = j.seize(ctx); err == nil {
		err = j.game.Uninstall(ctx, j.op.Purge)
	}
	j.tell(orCause(ctx, err), contract.UninstallFinished, contract.UninstallFailed)
	return err
}

func (j *job) remove(ctx context.Context) error {
	j.op.Yield()
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	if err := j.game.CheckRemove(f); err != nil {
		if j.op.Delayed() && !f.Downloaded {
			j.entered = true // It was done before a restart, but for the empty folder.
			return nil
		}
		return err
	}
	if _, err := j.exclude(ctx); err != nil {
		return err
	}
	j.drawOnReserve()
	j.enter(contract.Removing)
	if err := j.seize(ctx); err != nil {
		return err
	}
	return j.game.Remove(ctx)
}
