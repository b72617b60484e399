package jobs

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// reference returns what the package should be: its pinned manifest, or else the
// index's. It may wait for library to hash the game, which needs it to be in service.
func (j *job) reference(ctx context.Context, f txn.Folder) (*txn.Pin, error) {
	if pin, err := j.game.Pinned(f); pin != nil || err != nil {
		return pin, err
	}
	if !f.Downloaded {
		return nil, bus.Errorf(contract.Refused, "%s is not downloaded; install fetches it", j.op.ID)
	}
	defer j.op.Waiting("")
	for {
		indexed, err := contract.GetPackage.Call(ctx, j.Bus, contract.GameRef{ID: j.op.ID})
		switch {
		case bus.CodeOf(err) == bus.Unavailable:
			j.op.Waiting(err.Error())
		case err != nil:
			return nil, err
		case indexed.Manifest == nil:
			j.op.Waiting(fmt.Sprintf("the game is still being hashed (%d%%)", percent(indexed.Hashing)))
		default:
			entry, _ := j.Catalog.Get(j.op.ID)
			return &txn.Pin{Indexed: true, Pin: manifest.Pin{Title: entry.Title, Signatures: indexed.Signatures, Manifest: *indexed.Manifest}}, nil
		}
		if err := pace.Pause(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

// checkPackage reads the whole package, and names its wrong files.
func (j *job) checkPackage(ctx context.Context, f txn.Folder, phase contract.Phase) (pin *txn.Pin, wrong []string, err error) {
	if err := j.op.TakeTurn(ctx); err != nil {
		return nil, nil, err
	}
	if pin, err = j.reference(ctx, f); err != nil {
		return nil, nil, err
	}
	j.enter(phase)
	wrong, err = j.game.WrongFiles(ctx, &pin.Manifest)
	return pin, wrong, err
}

// verify changes nothing, so it also works on a folder that is read-only.
func (j *job) verify(ctx context.Context) error {
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	var wrong []string
	if f.Installed && !f.Downloaded {
		j.game.Note("the package is not downloaded, so only the install was checked")
		err = j.op.TakeTurn(ctx)
	} else {
		_, wrong, err = j.checkPackage(ctx, f, contract.Verifying)
	}
	if err != nil {
		return err
	}
	j.enter(contract.Verifying)
	audit, err := j.game.AuditInstall(ctx, f)
	if err != nil {
		return err
	}
	var faults []string
	if len(wrong) > 0 {
		faults = append(faults, "wrong in the package: "+txn.Names(wrong))
	}
	if len(audit.Damaged) > 0 {
		faults = append(faults, "damaged in the install: "+txn.Names(audit.Damaged))
	}
	// Games and their scripts delete some of their files, but not their programs.
	if missing := "missing from the install: " + txn.Names(audit.Missing); slices.ContainsFunc(audit.Missing, receipt.IsProgram) {
		faults = append(faults, missing)
	} else if len(audit.Missing) > 0 {
		j.game.Note("%s; the game may have deleted them, and repair brings them back", missing)
	}
	j.noteChanged(audit)
	if len(faults) > 0 {
		return bus.Errorf(contract.Damaged, "%s; lanspread repair %s mends it", strings.Join(faults, "; "), j.op.ID)
	}
	return nil
}

func (j *job) noteChanged(audit receipt.Audit) {
	if len(audit.Changed) > 0 {
		j.game.Note("changed since the install, and taken to be yours: %s; to get an original back, delete the file and repair", txn.Names(audit.Changed))
	}
}
