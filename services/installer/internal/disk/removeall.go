package disk

import (
	"errors"
	"io/fs"
	"path/filepath"
)

// RemoveAll deletes name and everything beneath it, read-only or not. It
// deletes a link or junction itself, never what it points to. It stops at the
// first failure, and a name that does not exist is none.
func RemoveAll(fsys FS, name string) error {
	info, err := fsys.Lstat(name)
	if err != nil {
		return IgnoreGone(err)
	}
	return removeTree(fsys, name, info.Mode().Type())
}

func removeTree(fsys FS, name string, kind fs.FileMode) error {
	if kind.IsDir() {
		if err := empty(fsys, name); err != nil {
			return IgnoreGone(err)
		}
	}
	return IgnoreGone(fsys.Remove(name))
}

// empty also makes dir writable: Unix needs that to delete what is in it, and
// Windows to delete dir itself.
func empty(fsys FS, dir string) error {
	info, err := fsys.Lstat(dir)
	if err != nil {
		return err
	}
	if perm := info.Mode().Perm(); perm&0o700 != 0o700 {
		if err := fsys.Chmod(dir, perm|0o700); err != nil {
			return err
		}
	}
	entries, err := fsys.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if err := removeTree(fsys, filepath.Join(dir, entry.Name()), entry.Type()); err != nil {
			return err
		}
	}
	return nil
}

// IgnoreGone drops an error that only says that something does not exist.
func IgnoreGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
