package saves

import (
	"context"
	"errors"
	"io/fs"
	"path"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
)

// Carrier puts the player's files into a freshly unpacked install. It syncs nothing.
type Carrier struct {
	FS      disk.FS
	Staging string
	Shipped []receipt.File
	// Duplicate is diskio.Copy or diskio.Share.
	Duplicate func(ctx context.Context, fsys disk.FS, from, to string) error
	// Overruled holds shipped paths for which the package wins in any case.
	Overruled []string

	overruled map[string]bool
	// folders holds the folders of staging that were looked at, by the player's path.
	folders map[string]*folder
}

// folder is a real folder of staging, with the names that the package put in it.
type folder struct {
	path  string
	names map[string]fs.DirEntry
}

// Carry returns the files that lost their place to the package. A file that the
// player made keeps its place unless the package now ships that name. A shipped
// file that the player changed keeps it unless the package changed it too.
func (c *Carrier) Carry(ctx context.Context, files Files) (lost Files, err error) {
	lost.Dir, c.folders, c.overruled = files.Dir, map[string]*folder{}, map[string]bool{}
	for _, path := range c.Overruled {
		c.overruled[path] = true
	}
	index, comparer := receipt.IndexOf(c.Shipped), receipt.Comparer{FS: c.FS, Dir: files.Dir}
	for _, item := range files.Items {
		now := index.Find(item.Path)
		placed, err := comparer.Matches(ctx, item.Node, now)
		switch {
		case placed || err != nil:
		case item.IsFolder():
			_, err = c.folder(item.Path)
			placed = true
		case item.Shipped == nil || item.Shipped.Folder:
			placed, err = c.place(ctx, files.Dir, item, false)
		case now != nil && now.Same(*item.Shipped) && !c.overruled[item.Shipped.Path]:
			placed, err = c.place(ctx, files.Dir, item, true)
		}
		if err != nil {
			return lost, err
		}
		if !placed {
			lost.Items = append(lost.Items, item)
		}
	}
	return lost, nil
}

func (c *Carrier) place(ctx context.Context, from string, item Item, replace bool) (bool, error) {
	parent, err := c.folder(path.Dir(item.Path))
	if parent == nil {
		return false, err
	}
	target := diskio.Join(parent.path, item.Name())
	if shipped, taken := parent.find(item.Name()); taken {
		if !replace || shipped.IsDir() || item.Link != "" {
			return false, nil
		}
		target = diskio.Join(parent.path, shipped.Name())
		if err := c.FS.Remove(target); err != nil {
			return false, err
		}
		// A second file of the player's that differs only in case must not replace the first.
		c.overruled[item.Shipped.Path] = true
	}
	if item.Link != "" {
		// Windows lets few users make links.
		return c.FS.Symlink(item.Link, target) == nil, nil
	}
	if err = c.Duplicate(ctx, c.FS, diskio.Join(from, item.Path), target); errors.Is(err, fs.ErrExist) {
		return false, nil
	}
	return true, err
}

// folder finds or makes a folder, in the package's spelling. It returns nil where
// a file or a link is in the way, so nothing is ever written through a link.
func (c *Carrier) folder(name string) (*folder, error) {
	if known, ok := c.folders[name]; ok {
		return known, nil
	}
	found := &folder{path: c.Staging, names: map[string]fs.DirEntry{}}
	if name != "." {
		parent, err := c.folder(path.Dir(name))
		if parent == nil {
			return nil, err
		}
		entry, shipped := parent.find(path.Base(name))
		if !shipped {
			found.path = diskio.Join(parent.path, path.Base(name))
			c.folders[name] = found
			return found, disk.MkdirAll(c.FS, found.path)
		}
		if entry.Type() != fs.ModeDir {
			return nil, nil
		}
		found.path = diskio.Join(parent.path, entry.Name())
	}
	entries, err := c.FS.ReadDir(found.path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		found.names[entry.Name()], found.names["/"+gamedir.Fold(entry.Name())] = entry, entry
	}
	c.folders[name] = found
	return found, nil
}

// find matches in any letter case, and the exact spelling wins.
func (f *folder) find(name string) (fs.DirEntry, bool) {
	entry, found := f.names[name]
	if !found {
		entry, found = f.names["/"+gamedir.Fold(name)]
	}
	return entry, found
}
