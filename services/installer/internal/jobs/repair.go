package jobs

import (
	"context"
	"slices"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// repair downloads what is wrong in the package. If shipped files are missing or
// damaged it then installs again, which keeps the player's files as an update does.
func (j *job) repair(ctx context.Context) error {
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	pin, wrong, err := j.checkPackage(ctx, f, contract.Repairing)
	if err != nil {
		return err
	}
	if len(wrong) > 0 {
		// With no source, parking version.ini would only make things worse.
		if j.op.Pinned() == "" {
			if err := j.checkSource(ctx, pin, wrong); err != nil {
				return err
			}
		}
		if err := j.download(ctx, pin, false); err != nil {
			return err
		}
		j.game.Note("mended in the package: %s", txn.Names(wrong))
	}
	if f, err = j.game.Look(); err != nil {
		return err
	}
	j.enter(contract.Repairing)
	audit, err := j.game.AuditInstall(ctx, f)
	if err != nil {
		return err
	}
	if broken := slices.Concat(audit.Missing, audit.Damaged); len(broken) > 0 {
		if err := j.install(ctx, f, audit.Damaged...); err != nil {
			return err
		}
		j.game.Note("unpacked again: %s", txn.Names(broken))
	} else if len(wrong) == 0 {
		j.game.Note("%s needs no repair", j.op.ID)
	}
	j.noteChanged(audit)
	return nil
}

func (j *job) checkSource(ctx context.Context, pin *txn.Pin, wrong []string) error {
	sources, err := j.sources(ctx, j.op.ID)
	if err != nil && bus.CodeOf(err) != contract.NoSource {
		return err
	}
	if slices.ContainsFunc(sources.Holders, func(holder contract.Holder) bool { return holder.Version == pin.Manifest.Version }) {
		return nil
	}
	const none = "wrong in the package: %s; but there is no source: no peer has this version of %s"
	if len(sources.Holders) > 0 && sources.Holders[0].Version > pin.Manifest.Version {
		return bus.Errorf(contract.NoSource, none+", and update fetches the newer one", txn.Names(wrong), j.op.ID)
	}
	return bus.Errorf(contract.NoSource, none, txn.Names(wrong), j.op.ID)
}
