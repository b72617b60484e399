package pack

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// maxEntries is the most that unpacking accepts.
const maxEntries = 2_000_000

type entry struct {
	path     string
	mode     fs.FileMode
	size     int64
	modified time.Time
	link     string
}

// Scan lists the folder root. It refuses names that some PC of the party could
// not hold, and a folder without a file.
func Scan(ctx context.Context, fsys disk.FS, root string) (*Folder, error) {
	f := &Folder{fsys: fsys, root: root}
	if err := f.scan(ctx, "."); err != nil {
		return nil, err
	}
	for i := range f.entries {
		if f.entries[i].mode.IsRegular() {
			return f, nil
		}
	}
	return nil, fmt.Errorf("%s holds no file to pack", root)
}

func (f *Folder) onDisk(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

func (f *Folder) scan(ctx context.Context, dir string) error {
	children, err := f.fsys.ReadDir(f.onDisk(dir))
	if err != nil {
		return err
	}
	spellings := make(map[string]string, len(children))
	for _, child := range children {
		name, folded := path.Join(dir, child.Name()), gamedir.Fold(child.Name())
		// A folder that was once an install holds its receipt.
		if gamedir.IsLeftover(child.Name()) || dir == "." && strings.HasPrefix(folded, gamedir.DataDir) {
			continue
		}
		if err := errors.Join(ctx.Err(), gamedir.CheckPath(name)); err != nil {
			return err
		}
		if twin, taken := spellings[folded]; taken {
			return fmt.Errorf("%q and %q are the same name on Windows: rename one", twin, name)
		}
		spellings[folded] = name
		if err := f.add(ctx, name); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) add(ctx context.Context, name string) error {
	if len(f.entries) == maxEntries {
		return fmt.Errorf("%s holds more than 2,000,000 files and folders, which is the limit", f.root)
	}
	info, err := f.fsys.Lstat(f.onDisk(name))
	if err != nil {
		return err
	}
	e := entry{path: name, mode: info.Mode(), modified: info.ModTime()}
	switch {
	case e.mode.IsDir():
		f.entries = append(f.entries, e)
		return f.scan(ctx, name)
	case e.mode.IsRegular():
		e.size = info.Size()
		f.Size += e.size
	case e.mode&fs.ModeSymlink != 0:
		if e.link, err = f.fsys.Readlink(f.onDisk(name)); err != nil {
			return err
		}
		if !staysInside(name, e.link) {
			f.Warnings = append(f.Warnings, fmt.Sprintf("left out %q: it links to %q, outside the folder", name, e.link))
			return nil
		}
		e.link = filepath.ToSlash(e.link)
	default:
		f.Warnings = append(f.Warnings, fmt.Sprintf("left out %q: it is neither a file, a folder nor a symbolic link", name))
		return nil
	}
	f.entries = append(f.entries, e)
	return nil
}

func staysInside(name, target string) bool {
	rooted := filepath.VolumeName(target) != "" || path.IsAbs(filepath.ToSlash(target))
	return !rooted && filepath.IsLocal(filepath.Join(path.Dir(name), target))
}
