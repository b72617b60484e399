package disk

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"
)

// MkdirAll makes a folder and its missing parents. It syncs nothing.
func MkdirAll(fsys FS, name string) error {
	if info, err := fsys.Stat(name); err == nil && info.IsDir() {
		return nil
	}
	err := fsys.Mkdir(name)
	if parent := filepath.Dir(name); errors.Is(err, fs.ErrNotExist) && parent != name {
		if err = MkdirAll(fsys, parent); err == nil {
			err = fsys.Mkdir(name)
		}
	}
	if errors.Is(err, fs.ErrExist) {
		if info, statErr := fsys.Stat(name); statErr == nil && info.IsDir() {
			return nil
		}
	}
	return err
}

// ReadFile returns a file's content, or its first limit bytes.
func ReadFile(fsys FS, name string, limit int64) ([]byte, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(f, limit))
	return data, errors.Join(err, f.Close())
}
