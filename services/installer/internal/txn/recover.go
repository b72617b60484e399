package txn

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// debris is what a write or a download leaves only when it is interrupted.
var debris = []string{
	gamedir.VersionTemp, gamedir.VersionDiscarded, receiptTemp,
	gamedir.IntentFile + diskio.TempSuffix, gamedir.PinFile + diskio.TempSuffix, formerPinFile + diskio.TempSuffix,
}

// NeedsRecovery reports whether Recover has anything to do. It changes nothing.
func (g *Game) NeedsRecovery() (bool, error) {
	f, err := g.Look()
	if err != nil {
		return false, err
	}
	recorded, err := g.readIntent(f)
	if err != nil {
		return false, err
	}
	staging, stagingErr := g.isMarked(f, gamedir.StagingDir)
	backup, backupErr := g.isMarked(f, gamedir.BackupDir)
	needs := recorded.State != none || staging || backup || slices.ContainsFunc(debris, f.has) || f.stoppedBeforeParking()
	return needs, errors.Join(stagingErr, backupErr)
}

// Recover ends whatever was interrupted. If it fails, the intent stays as it is,
// and the next Recover goes on from there.
func (g *Game) Recover(ctx context.Context) error {
	if needs, err := g.NeedsRecovery(); !needs || err != nil {
		return err
	}
	// A killed process leaves names that are not on disk yet. What follows rests on them.
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return err
	}
	if err := g.AbortDownload(); err != nil {
		return err
	}
	return g.recoverInstall(ctx)
}

// recoverInstall is also the rollback of an install or update.
func (g *Game) recoverInstall(ctx context.Context) error {
	f, err := g.Look()
	if err != nil {
		return err
	}
	recorded, err := g.readIntent(f)
	if err != nil {
		return err
	}
	if recorded.State != none {
		if err := g.follow(ctx, recorded, f); err != nil {
			return err
		}
		if err := g.record(intent{State: none}); err != nil {
			return err
		}
		if f, err = g.Look(); err != nil {
			return err
		}
	}
	return g.followMarkers(ctx, f)
}

// follow is the recovery table for an intent other than None. What no row covers
// is left to the markers.
func (g *Game) follow(ctx context.Context, recorded intent, f Folder) error {
	staging, backup := f.hasFolder(gamedir.StagingDir), f.hasFolder(gamedir.BackupDir)
	switch {
	case recorded.State == installing && staging && !f.Installed:
		return sweep(g.FS, f.path(gamedir.StagingDir))
	case recorded.State == updating && (backup || f.Installed):
		return g.settle(ctx, f, staging, backup)
	case recorded.State == uninstalling && backup && !f.Installed:
		return sweep(g.FS, f.path(gamedir.BackupDir))
	case recorded.State == uninstalling && !backup && f.Installed:
		err := g.Uninstall(ctx, recorded.Purge)
		if needs, unknown := g.NeedsRecovery(); needs || unknown != nil {
			return errors.Join(err, unknown)
		}
		if err != nil {
			g.Note("an interrupted uninstall was given up: %v", err)
		}
	}
	return nil
}

func (g *Game) followMarkers(ctx context.Context, f Folder) error {
	staging, stagingErr := g.isMarked(f, gamedir.StagingDir)
	backup, backupErr := g.isMarked(f, gamedir.BackupDir)
	if err := errors.Join(stagingErr, backupErr); err != nil {
		return err
	}
	return g.settle(ctx, f, staging, backup)
}

// settle disposes of a staging folder and a backup that are proven Lanspread's.
func (g *Game) settle(ctx context.Context, f Folder, staging, backup bool) error {
	var err error
	// The install comes back first: staging may be large, or held by a virus scanner.
	if backup && !f.Installed {
		err = g.restore(f)
	} else if backup {
		err = g.retire(ctx, f)
	}
	if staging {
		err = errors.Join(err, sweep(g.FS, f.path(gamedir.StagingDir)))
	}
	return err
}

// retire ends a backup beside an install. Every commit brings a receipt, so a
// local without one was made by something else, and the backup may be the only
// copy of the saves.
func (g *Game) retire(ctx context.Context, f Folder) error {
	backup := f.path(gamedir.BackupDir)
	_, err := g.FS.Lstat(filepath.Join(f.Local(), gamedir.ReceiptFile))
	if errors.Is(err, fs.ErrNotExist) {
		set, err := g.shelf().Take(ctx, "backup", g.Dir, []string{filepath.Base(backup)})
		if err == nil {
			g.Note("the backup of an earlier install was set aside in %s", set)
		}
		return err
	}
	if err != nil {
		return err
	}
	if err := g.dropOldScripts(f); err != nil {
		return err
	}
	return sweep(g.FS, backup)
}
