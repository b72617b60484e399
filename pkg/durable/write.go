// Package durable stores small files so that a power cut leaves the whole old
// or the whole new content, and so that an older release never misreads or
// overwrites what a newer one stored.
package durable

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// WriteFile replaces path with data, readable by the user alone, and returns
// once the change is on disk. It creates missing parent folders.
func WriteFile(path string, data []byte) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	tmp, err := createPrivate(path + "." + rand.Text()[:8] + ".tmp")
	if err != nil {
		return err
	}
	_, err = tmp.Write(data)
	if err = errors.Join(err, tmp.Sync(), tmp.Close()); err == nil {
		err = replace(tmp.Name(), path)
	}
	if err != nil {
		_ = os.Remove(tmp.Name()) // The first error is the one to report.
		return fmt.Errorf("save %s: %w", path, err)
	}
	return nil
}
