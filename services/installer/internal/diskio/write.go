// Package diskio builds the durable steps that transactions are made of from the
// operations of a disk.FS.
package diskio

import (
	"errors"
	"path/filepath"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// TempSuffix names the file that Replace writes first.
const TempSuffix = ".tmp"

// Replace makes data the content of path. A power cut leaves the whole old or the
// whole new content, and after Replace returns, the new.
func Replace(fsys disk.FS, path string, data []byte) error {
	return ReplaceVia(fsys, path+TempSuffix, path, data)
}

// ReplaceVia is Replace with a temporary name of the caller's choice.
func ReplaceVia(fsys disk.FS, temp, path string, data []byte) error {
	err := Remove(fsys, temp)
	if err == nil {
		err = Write(fsys, temp, data)
	}
	if err == nil {
		err = fsys.Rename(temp, path)
	}
	if err != nil {
		_ = fsys.Remove(temp) // The next write removes it, if this cannot.
		return err
	}
	return fsys.SyncDir(filepath.Dir(path))
}

// Write makes a new file, and syncs its content but not its name.
func Write(fsys disk.FS, path string, data []byte) error {
	file, err := fsys.Create(path, 0o666)
	if err != nil {
		return err
	}
	if len(data) > 0 {
		if _, err = file.Write(data); err == nil {
			err = file.Sync()
		}
	}
	return errors.Join(err, file.Close())
}

// SyncFile makes durable what another process wrote to a file.
func SyncFile(fsys disk.FS, path string) error {
	file, err := fsys.Edit(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Remove deletes a file, a link or an empty folder, if there is one.
func Remove(fsys disk.FS, path string) error { return disk.IgnoreGone(fsys.Remove(path)) }

// MakeDirs makes each name a folder inside the one before, starting in base, and
// returns the last. All are durable, also those that an interrupted run made.
func MakeDirs(fsys disk.FS, base string, names ...string) (string, error) {
	for _, name := range names {
		if err := disk.MkdirAll(fsys, filepath.Join(base, name)); err != nil {
			return "", err
		}
		if err := fsys.SyncDir(base); err != nil {
			return "", err
		}
		base = filepath.Join(base, name)
	}
	return base, nil
}

// Join appends a slash-separated path to a folder.
func Join(dir, path string) string { return filepath.Join(dir, filepath.FromSlash(path)) }
