package jobs

import (
	"context"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// obtain is install, update and download. Each fetches the package if that is due;
// the first two then bring the install up to it.
func (j *job) obtain(ctx context.Context) error {
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	pin, err := j.resumedPin(f)
	switch {
	case err != nil:
		return err
	case pin != nil && f.Downloaded: // The download committed before a restart.
		pin = nil
	case pin != nil:
	case f.Downloaded && f.Installed && j.op.Action == contract.Install:
		return j.noteInstalled(f)
	case !f.Downloaded || j.op.Action != contract.Install:
		if pin, err = j.choose(ctx, f); err != nil {
			return err
		}
	}
	thenInstall := j.op.Action != contract.Download
	if pin != nil {
		if err := j.download(ctx, pin, thenInstall); err != nil {
			return err
		}
	}
	if !thenInstall {
		return nil
	}
	return j.installIfDue(ctx, pin != nil)
}

// resumedPin returns the manifest that this very request pinned before a restart.
func (j *job) resumedPin(f txn.Folder) (*txn.Pin, error) {
	if j.op.Pinned() == "" {
		return nil, nil
	}
	pin, err := j.game.Pinned(f)
	if pin == nil || pin.Manifest.Hash() != j.op.Pinned() {
		return nil, err
	}
	return pin, nil
}

func (j *job) noteInstalled(f txn.Folder) error {
	pending, err := j.game.UpdatePending(f)
	if pending {
		j.game.Note("%s is installed already; update unpacks the other version that is downloaded", j.op.ID)
	} else {
		j.game.Note("%s is installed already", j.op.ID)
	}
	return err
}

func (j *job) installIfDue(ctx context.Context, fetched bool) error {
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	pending, err := j.game.UpdatePending(f)
	switch {
	case err != nil:
		return err
	case pending || !f.Installed:
		return j.install(ctx, f)
	case !fetched && len(j.game.Notes) == 0:
		j.game.Note("%s is up to date", j.op.ID)
	}
	return nil
}

func (j *job) install(ctx context.Context, f txn.Folder, overruled ...string) error {
	if err := j.excludeInTurn(ctx); err != nil {
		return err
	}
	if f.Installed {
		j.enter(contract.Updating)
	} else {
		j.enter(contract.Installing)
	}
	j.announce(contract.InstallBegin)
	err := j.seize(ctx)
	if err == nil {
		err = j.game.Install(ctx, overruled...)
	}
	j.tell(orCause(ctx, err), contract.UnpackFinished, contract.InstallFailed)
	return err
}

// orCause puts the reason for a cancel in the place of the error that it led to.
func orCause(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
