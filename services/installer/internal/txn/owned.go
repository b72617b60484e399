package txn

import (
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// mark says that dir is Lanspread's also when no intent does.
func (g *Game) mark(dir string) error {
	if err := diskio.Write(g.FS, filepath.Join(dir, gamedir.OwnedMarker), nil); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}

func (g *Game) unmark(dir string) error {
	return diskio.Remove(g.FS, filepath.Join(dir, gamedir.OwnedMarker))
}

// isMarked reports whether name is a real folder that carries the marker.
func (g *Game) isMarked(f Folder, name string) (bool, error) {
	if !f.hasFolder(name) {
		return false, nil
	}
	_, err := g.FS.Lstat(filepath.Join(f.path(name), gamedir.OwnedMarker))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// sweep deletes a folder of Lanspread's. The marker goes last, so that what an
// interruption leaves is still known for what it is.
func sweep(fsys disk.FS, dir string) error {
	entries, err := fsys.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.Name() != gamedir.OwnedMarker {
			if err := disk.RemoveAll(fsys, filepath.Join(dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	if err := fsys.SyncDir(dir); err != nil {
		return err
	}
	if err := disk.RemoveAll(fsys, dir); err != nil {
		return err
	}
	return fsys.SyncDir(filepath.Dir(dir))
}

// vacate makes sure that nothing has the names that an intent is about to claim.
// After recovery, whatever has one is the player's, unless it is an empty folder.
func (g *Game) vacate(f Folder, names ...string) error {
	for _, name := range names {
		for _, path := range f.spellings(name) {
			if !f.hasFolder(name) || g.FS.Remove(path) != nil {
				return refuse("%s is in the way, and Lanspread did not make it; move it elsewhere", path)
			}
		}
	}
	return nil
}

// checkLocal refuses a local that a rename could harm or mistake.
func checkLocal(f Folder) error {
	switch paths := f.spellings(gamedir.LocalDir); {
	case len(paths) > 1:
		return refuse("%s and %s are the same name to Lanspread; move one elsewhere", paths[0], paths[1])
	case len(paths) == 1 && !f.Installed:
		return refuse("%s is a file or a link, not a folder; move it elsewhere", paths[0])
	}
	return nil
}

// backUp moves the install out of its place.
func (g *Game) backUp(local string) (backup string, err error) {
	backup = g.path(gamedir.BackupDir)
	if err := g.FS.Rename(local, backup); err != nil {
		return "", err
	}
	// The marker must never be on disk in a folder that is still called local.
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return "", err
	}
	if err := g.mark(backup); err != nil {
		return "", err
	}
	return backup, g.FS.SyncDir(backup)
}

// restore makes the backup the install again.
func (g *Game) restore(f Folder) error {
	if err := checkLocal(f); err != nil {
		return err
	}
	backup := f.path(gamedir.BackupDir)
	if err := g.unmark(backup); err != nil {
		return err
	}
	if err := g.FS.SyncDir(backup); err != nil {
		return err
	}
	if err := g.FS.Rename(backup, g.path(gamedir.LocalDir)); err != nil {
		return err
	}
	return g.FS.SyncDir(g.Dir)
}
