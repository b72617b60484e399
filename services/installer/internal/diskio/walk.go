package diskio

import (
	"io/fs"
	"path"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Node is one thing that Walk found.
type Node struct {
	fs.DirEntry
	// Path is relative to the root of the walk, with forward slashes.
	Path string
	// Link is where a link or a Windows junction points, and empty for all else.
	Link string
	// Empty is true for a folder with nothing in it.
	Empty bool
}

// IsFile also holds for what Windows calls irregular but reads as a file, such as
// one that a cloud drive keeps.
func (n Node) IsFile() bool { return n.Link == "" && n.Type()&^fs.ModeIrregular == 0 }

// IsFolder is false for a link to one.
func (n Node) IsFolder() bool { return n.Link == "" && n.IsDir() }

// Walk visits everything beneath root, each folder after its content, and follows
// no link. It leaves out the paths for which skip holds, with all beneath them.
func Walk(fsys disk.FS, root string, skip func(path string) bool, visit func(Node) error) error {
	_, err := walker{fsys, root, skip, visit}.walk("")
	return err
}

type walker struct {
	fsys  disk.FS
	root  string
	skip  func(string) bool
	visit func(Node) error
}

func (w walker) walk(dir string) (empty bool, err error) {
	entries, err := w.fsys.ReadDir(Join(w.root, dir))
	if err != nil {
		return false, err
	}
	for _, entry := range entries {
		node := Node{DirEntry: entry, Path: path.Join(dir, entry.Name())}
		if w.skip != nil && w.skip(node.Path) {
			continue
		}
		if entry.Type()&(fs.ModeSymlink|fs.ModeIrregular) != 0 {
			if node.Link, err = w.fsys.Readlink(Join(w.root, node.Path)); err != nil && entry.Type()&fs.ModeSymlink != 0 {
				return false, err
			}
		}
		if node.IsFolder() {
			if node.Empty, err = w.walk(node.Path); err != nil {
				return false, err
			}
		}
		if err := w.visit(node); err != nil {
			return false, err
		}
	}
	return len(entries) == 0, nil
}
