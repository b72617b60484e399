package txn

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/saves"
)

// Uninstall deletes local/. The player's files are set aside first, unless purge
// is set. A failure is rolled back if nothing was deleted yet; otherwise recovery
// finishes the work.
func (g *Game) Uninstall(ctx context.Context, purge bool) error {
	f, err := g.Look()
	if err != nil {
		return err
	}
	if !f.Installed {
		return refuse("%s is not installed", g.ID)
	}
	if err := errors.Join(checkLocal(f), g.vacate(f, gamedir.BackupDir)); err != nil {
		return err
	}
	watched := &deletions{FS: g.FS}
	var set string
	if err = g.record(intent{State: uninstalling, Purge: purge}); err == nil {
		set, err = g.secureSaves(ctx, f, purge)
	}
	if err == nil {
		err = g.delete(ctx, f, watched)
	}
	if err != nil && !watched.began {
		return g.undoUninstall(err)
	}
	if set != "" {
		g.Note("your files are in %s, and the next install brings them back", set)
	}
	if err == nil {
		err = g.record(intent{State: none})
	}
	if err != nil {
		return fmt.Errorf("%w; the uninstall goes on with the next action on this game", err)
	}
	_ = g.dropOldScripts(f) // The next install does, if this cannot.
	return nil
}

func (g *Game) secureSaves(ctx context.Context, f Folder, purge bool) (string, error) {
	var files saves.Files
	if !purge {
		shipped, err := g.shipped(ctx, f)
		if err != nil {
			return "", err
		}
		if files, err = saves.Find(ctx, g.FS, f.Local(), shipped.Files); err != nil {
			return "", err
		}
	}
	return g.shelf().KeepForNextInstall(ctx, files)
}

func (g *Game) delete(ctx context.Context, f Folder, watched *deletions) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	backup, err := g.backUp(f.Local())
	if err != nil {
		return err
	}
	return sweep(watched, backup)
}

func (g *Game) undoUninstall(cause error) error {
	f, err := g.Look()
	if err == nil && !f.Installed {
		err = g.restore(f)
	}
	// On a full disk the intent never got written, and cannot be now.
	if recorded, unread := g.readIntent(f); err == nil && (unread != nil || recorded.State != none) {
		err = g.record(intent{State: none})
	}
	if err != nil {
		return fmt.Errorf("%w; undoing it failed too, so the uninstall goes on with the next action on this game: %w", cause, err)
	}
	return cause
}

// deletions notices when the first thing has been deleted.
type deletions struct {
	disk.FS
	began bool
}

func (d *deletions) Remove(name string) error {
	err := d.FS.Remove(name)
	d.began = d.began || err == nil && filepath.Base(name) != gamedir.OwnedMarker
	return err
}
