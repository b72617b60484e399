package disktest

import (
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Tree maps slash-separated paths to contents. A folder's path ends in a slash,
// and a symbolic link's content is "-> target".
type Tree map[string]string

const arrow = "-> "

// Write makes tree beneath root, with any missing folders. It syncs nothing.
func Write(t testing.TB, fsys disk.FS, root string, tree Tree) {
	t.Helper()
	must(t, disk.MkdirAll(fsys, root))
	for name, content := range tree {
		path := filepath.Join(root, name)
		must(t, disk.MkdirAll(fsys, filepath.Dir(path)))
		if strings.HasSuffix(name, "/") {
			must(t, disk.MkdirAll(fsys, path))
			continue
		}
		must(t, disk.RemoveAll(fsys, path))
		if target, isLink := strings.CutPrefix(content, arrow); isLink {
			must(t, fsys.Symlink(filepath.FromSlash(target), path))
			continue
		}
		file, err := fsys.Create(path, 0o666)
		must(t, err)
		_, err = file.Write([]byte(content))
		must(t, errors.Join(err, file.Close()))
	}
}

// Read returns what is beneath root. Of the folders, it lists only the empty ones.
func Read(t testing.TB, fsys disk.FS, root string) Tree {
	t.Helper()
	tree := Tree{}
	entries, err := fsys.ReadDir(root)
	must(t, err)
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(root, entry.Name())
		switch {
		case entry.IsDir():
			inner := Read(t, fsys, path)
			if len(inner) == 0 {
				tree[name+"/"] = ""
			}
			for rest, content := range inner {
				tree[name+"/"+rest] = content
			}
		case entry.Type()&fs.ModeSymlink != 0:
			target, err := fsys.Readlink(path)
			must(t, err)
			tree[name] = arrow + filepath.ToSlash(target)
		default:
			data, err := disk.ReadFile(fsys, path, math.MaxInt64)
			must(t, err)
			tree[name] = string(data)
		}
	}
	return tree
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
