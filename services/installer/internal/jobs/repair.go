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

// checkSource wants a peer with the right content for every wrong file. Transfer
// matches file by file, so the rest of that peer's copy may differ.
func (j *job) checkSource(ctx context.Context, pin *txn.Pin, wrong []string) error {
	sources, err := j.sources(ctx, j.op.ID)
	if err != nil && bus.CodeOf(err) != contract.NoSource {
		return err
	}
	hash := pin.Manifest.Hash()
	if slices.ContainsFunc(sources.Holders, func(holder contract.Holder) bool { return holder.ManifestHash == hash }) {
		return nil
	}
	remote, err := j.offered(ctx, false, func(string) bool { return true })
	if err != nil {
		return err
	}
	const none = "wrong in the package: %s; but there is no source: "
	if remote.Manifest == nil {
		return bus.Errorf(contract.NoSource, none+"no peer has %s", txn.Names(wrong), j.op.ID)
	}
	lacking := slices.DeleteFunc(slices.Clone(wrong), func(path string) bool {
		ours, _ := pin.Manifest.Index(path)
		theirs, listed := remote.Manifest.Index(path)
		return listed && remote.Manifest.Files[theirs].SameContent(pin.Manifest.Files[ours])
	})
	if len(lacking) == 0 {
		return nil
	}
	reason := "the copy on the LAN has other content for " + txn.Names(lacking)
	if remote.Manifest.Version >= pin.Manifest.Version {
		reason += ", and update fetches that copy"
	}
	return bus.Errorf(contract.NoSource, none+"%s", txn.Names(wrong), reason)
}
