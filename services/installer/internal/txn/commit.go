package txn

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// Commit makes the written files the package: it syncs them, clears away what the
// manifest lacks, moves the small files into place, and writes version.ini last.
// After a failure the caller aborts the download.
func (d *Download) Commit(ctx context.Context, versionFile []byte) error {
	g := d.game
	f, err := g.Look()
	if err != nil {
		return err
	}
	if err := d.syncPayload(f, versionFile); err != nil {
		return err
	}
	old, err := g.sortPackage(ctx, f, d)
	if err != nil {
		return err
	}
	// Past this point a cancel would leave half of the scripts.
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if err := g.keepOldScripts(f, d.Pin); err != nil {
		return err
	}
	if err := g.clear(context.WithoutCancel(ctx), old); err != nil {
		return err
	}
	if f.has(gamedir.IncomingDir) {
		if err := merge(g.FS, f.path(gamedir.IncomingDir), g.Dir); err != nil {
			return err
		}
	}
	for _, name := range []string{gamedir.IncomingDir, formerPinFile} {
		if err := disk.RemoveAll(g.FS, f.path(name)); err != nil {
			return err
		}
	}
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return err
	}
	if err := diskio.ReplaceVia(g.FS, g.path(gamedir.VersionTemp), g.path(gamedir.VersionFile), versionFile); err != nil {
		return err
	}
	_ = g.FS.Remove(g.path(gamedir.VersionDiscarded)) // Recovery removes it, if this cannot.
	return nil
}

func (d *Download) syncPayload(f Folder, versionFile []byte) error {
	g := d.game
	for i, file := range d.Pin.Manifest.Files {
		if d.Targets[i].Path == "" {
			if !holds(file, versionFile) {
				return errors.New("the version.ini that arrived is not the package's")
			}
			continue
		}
		target := diskio.Join(g.Dir, d.Targets[i].Path)
		info, err := g.FS.Lstat(target)
		switch {
		case errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() != file.Size:
			return fmt.Errorf("%s was deleted or changed right after it arrived, perhaps by a virus scanner; allow %s in the scanner, and try again", file.Path, g.Dir)
		case err == nil && !d.isIncoming(i):
			err = diskio.SyncFile(g.FS, target)
		}
		if err != nil {
			return err
		}
	}
	if f.has(gamedir.IncomingDir) {
		if err := g.FS.SyncTree(f.path(gamedir.IncomingDir)); err != nil {
			return err
		}
	}
	return g.FS.SyncDir(g.Dir)
}

// merge moves the content of one folder into another, durably. A folder that the
// other lacks moves as a whole.
func merge(fsys disk.FS, from, to string) error {
	entries, err := fsys.ReadDir(from)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		source, target := filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())
		info, err := fsys.Lstat(target)
		switch {
		case err == nil && info.IsDir() && entry.IsDir():
			err = merge(fsys, source, target)
		case err == nil && info.Mode().Perm()&0o200 == 0:
			// Windows does not rename over a read-only file.
			if err = fsys.Chmod(target, info.Mode().Perm()|0o200); err == nil {
				err = fsys.Rename(source, target)
			}
		case err == nil || errors.Is(err, fs.ErrNotExist):
			err = fsys.Rename(source, target)
		}
		if err != nil {
			return err
		}
	}
	if err := fsys.SyncDir(to); err != nil {
		return err
	}
	return fsys.SyncDir(from)
}
