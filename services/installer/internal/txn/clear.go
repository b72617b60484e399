package txn

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// clearance is what has to leave a package.
type clearance struct {
	// delete holds archives, files that match a pinned manifest, and folders, which
	// go only once they are empty.
	delete []diskio.Node
	// setAside holds everything else, such as a server's world.
	setAside []string
}

// sortPackage decides the fate of each file of the package, when it makes way for
// next, or for nothing if that is nil. It changes nothing.
func (g *Game) sortPackage(ctx context.Context, f Folder, next *Download) (clearance, error) {
	var c clearance
	proofs, err := g.proofs(f)
	if err != nil {
		return c, err
	}
	// A disk that ignores letter case may keep its own spelling of a new archive.
	written, incoming := map[string]bool{}, map[string]bool{}
	if next != nil {
		for i, file := range next.Pin.Manifest.Files {
			if next.isIncoming(i) {
				incoming[file.Path] = true
			} else {
				written[filepath.Base(f.path(file.Path))] = true
			}
		}
	}
	err = diskio.Walk(g.FS, g.Dir, outsidePackage, func(node diskio.Node) error {
		if written[node.Path] {
			return nil
		}
		ours, err := g.isOurs(ctx, f, node, proofs)
		switch {
		case !ours:
			c.setAside = append(c.setAside, node.Path)
		case !incoming[node.Path] || node.IsFolder(): // A successor is renamed over its file.
			c.delete = append(c.delete, node)
		}
		return err
	})
	return c, err
}

func outsidePackage(name string) bool {
	return name == root(name) && gamedir.IsReserved(name) || gamedir.IsLeftover(path.Base(name))
}

func (g *Game) clear(ctx context.Context, c clearance) error {
	set, err := g.shelf().Take(ctx, "package", g.Dir, c.setAside)
	if err != nil {
		return err
	}
	if set != "" {
		g.Note("set aside in %s: %s", set, Names(c.setAside))
	}
	changed := map[string]bool{}
	for _, node := range c.delete {
		if err := removeUnlessFilled(g.FS, g.Dir, node); err != nil {
			return err
		}
		changed[path.Dir(node.Path)] = true
	}
	for _, folder := range slices.Sorted(maps.Keys(changed)) {
		if err := disk.IgnoreGone(g.FS.SyncDir(diskio.Join(g.Dir, folder))); err != nil {
			return err
		}
	}
	return nil
}

// removeUnlessFilled removes anything but a folder that still holds something.
func removeUnlessFilled(fsys disk.FS, dir string, node diskio.Node) error {
	name := diskio.Join(dir, node.Path)
	if node.IsFolder() {
		if entries, err := fsys.ReadDir(name); err != nil || len(entries) > 0 {
			return disk.IgnoreGone(err)
		}
	}
	return diskio.Remove(fsys, name)
}

// clearArchives makes each archive's place a plain, writable file of the manifest's
// spelling, or free. Writing through a link would change a file elsewhere.
func (d *Download) clearArchives(ctx context.Context, f Folder) error {
	g := d.game
	var c clearance
	for i, target := range d.Targets {
		if target.Path == "" || d.isIncoming(i) || !f.has(target.Path) {
			continue
		}
		found, wanted := f.path(target.Path), g.path(target.Path)
		info, err := g.FS.Lstat(found)
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			c.setAside = append(c.setAside, filepath.Base(found))
			continue
		}
		if info.Mode().Perm()&0o200 == 0 {
			err = g.FS.Chmod(found, info.Mode().Perm()|0o200)
		}
		if err == nil && found != wanted {
			err = g.FS.Rename(found, wanted)
		}
		if err != nil {
			return err
		}
	}
	return g.clear(ctx, c)
}
