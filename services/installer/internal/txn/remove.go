package txn

import (
	"context"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// CheckRemove says why the package may not be removed.
func (g *Game) CheckRemove(f Folder) error {
	switch {
	case !f.Downloaded && !f.unfinished(), f.onlyInstall():
		return refuse("%s is not downloaded, so there is nothing to remove", g.ID)
	case f.unfinished():
		return nil
	case f.Installed:
		return refuse("%s is installed; uninstall it first", g.ID)
	}
	for _, name := range []string{gamedir.LocalDir, gamedir.StagingDir, gamedir.BackupDir} {
		if f.has(name) {
			return refuse("%s is in the way, and Lanspread did not make it; move it elsewhere", f.path(name))
		}
	}
	return nil
}

func (f Folder) holdsInstall() bool {
	return slices.ContainsFunc([]string{gamedir.LocalDir, gamedir.StagingDir, gamedir.BackupDir}, f.has)
}

// onlyInstall holds for what Remove leaves of an installed game: its pin and small files.
func (f Folder) onlyInstall() bool {
	return f.Installed && !f.Downloaded && !f.HasArchive && !f.has(formerPinFile) && !f.has(gamedir.IncomingDir)
}

// Remove deletes the package, or an unfinished download. What is not provably the
// package's is set aside. An install stays, with the scripts that start it. After
// an interruption the game is an unfinished download, and Remove goes on.
func (g *Game) Remove(ctx context.Context) error {
	f, err := g.Look()
	if err != nil {
		return err
	}
	if err := g.CheckRemove(f); err != nil {
		return err
	}
	if _, err := g.proofs(f); err != nil {
		return err
	}
	if f, err = g.withdraw(f); err != nil {
		return err
	}
	c, err := g.sortPackage(ctx, f, nil)
	if err != nil {
		return err
	}
	keepsInstall := f.holdsInstall()
	if keepsInstall {
		c = clearance{delete: slices.DeleteFunc(c.delete, func(node diskio.Node) bool { return node.IsFolder() || !gamedir.IsArchive(node.Path) })}
	}
	if err := g.clear(ctx, c); err != nil {
		return err
	}
	if err := disk.RemoveAll(g.FS, f.path(gamedir.IncomingDir)); err != nil {
		return err
	}
	if keepsInstall {
		if err := g.revertPin(f); err != nil {
			return err
		}
		return g.FS.SyncDir(g.Dir)
	}
	return g.empty(ctx)
}

// withdraw makes a package an unfinished download. It needs no room on the disk.
func (g *Game) withdraw(f Folder) (Folder, error) {
	if !f.Downloaded {
		return f, nil
	}
	if !f.has(gamedir.PinFile) {
		if err := diskio.Write(g.FS, g.path(formerPinFile), nil); err != nil {
			return f, err
		}
		if err := g.FS.SyncDir(g.Dir); err != nil {
			return f, err
		}
	}
	for _, sentinel := range f.spellings(gamedir.VersionFile) {
		if err := g.FS.Remove(sentinel); err != nil {
			return f, err
		}
	}
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return f, err
	}
	return g.Look()
}

// empty sets aside what other tools left, and deletes Lanspread's own files. The
// pins go last, since they are what lets an interrupted Remove go on.
func (g *Game) empty(ctx context.Context) error {
	f, err := g.Look()
	if err != nil {
		return err
	}
	var others clearance
	var own []string
	for _, entry := range f.entries {
		switch name := gamedir.Fold(entry.Name()); {
		case name == gamedir.WriteLockFile || name == gamedir.PinFile || name == formerPinFile:
		case strings.HasPrefix(name, ".lanspread") && !entry.IsDir():
			own = append(own, entry.Name())
		default:
			others.setAside = append(others.setAside, entry.Name())
		}
	}
	if err := g.clear(ctx, others); err != nil {
		return err
	}
	for _, names := range [][]string{own, {formerPinFile, gamedir.PinFile}} {
		for _, name := range names {
			if err := diskio.Remove(g.FS, f.path(name)); err != nil {
				return err
			}
		}
		if err := g.FS.SyncDir(g.Dir); err != nil {
			return err
		}
	}
	return nil
}

// RemoveIfEmpty deletes a folder that holds only the lock, which nobody may hold.
// An empty folder does no harm, so a failure is none.
func (g *Game) RemoveIfEmpty() {
	f, err := g.Look()
	if err != nil || len(f.entries) > 1 || len(f.entries) == 1 && !f.has(gamedir.WriteLockFile) {
		return
	}
	_ = g.FS.Remove(f.path(gamedir.WriteLockFile))
	// A link to a folder elsewhere is the player's.
	if info, err := g.FS.Lstat(g.Dir); err == nil && info.IsDir() {
		_ = g.FS.Remove(g.Dir)
	}
}
