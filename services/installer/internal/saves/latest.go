package saves

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
)

const (
	latestFile   = ".lanspread_latest.json"
	latestFormat = 1
)

// latest says what the next install brings back.
type latest struct {
	durable.Format
	Folder string `json:"folder"`
	// Shipped holds the originals of the files that the player had changed.
	Shipped []receipt.File `json:"shipped"`
}

// readLatest takes a missing or damaged record for an empty one.
func (s Shelf) readLatest() (record latest, err error) {
	path := filepath.Join(s.dir(), latestFile)
	data, err := disk.ReadFile(s.FS, path, 1<<30)
	if errors.Is(err, fs.ErrNotExist) {
		return record, nil
	}
	if err != nil {
		return record, err
	}
	switch err := durable.Decode(data, latestFormat, &record); {
	case errors.Is(err, durable.ErrNewer):
		return record, fmt.Errorf("%s: %w", path, err)
	case err != nil || !filepath.IsLocal(record.Folder):
		return latest{}, nil
	}
	return record, nil
}

// KeepForNextInstall is Keep for an uninstall. The next install brings back these
// files and no earlier ones, also when there are none.
func (s Shelf) KeepForNextInstall(ctx context.Context, files Files) (string, error) {
	if _, err := s.readLatest(); err != nil {
		return "", err
	}
	set, err := s.Keep(ctx, "uninstall", files)
	if err != nil {
		return "", err
	}
	path := filepath.Join(s.dir(), latestFile)
	if set == "" {
		// Also a record that is gone already may be so only in memory.
		if err = diskio.Remove(s.FS, path); err == nil {
			err = s.FS.SyncDir(s.dir())
		}
		return "", disk.IgnoreGone(err)
	}
	record := latest{Format: durable.Format{SchemaVersion: latestFormat}, Folder: filepath.Base(set)}
	for _, item := range files.Items {
		if item.Shipped != nil {
			record.Shipped = append(record.Shipped, *item.Shipped)
		}
	}
	data, _ := json.Marshal(record) // Strings and numbers always encode.
	return set, diskio.Replace(s.FS, path, data)
}

// Latest returns the files that the latest uninstall kept.
func (s Shelf) Latest(ctx context.Context) (Files, error) {
	record, err := s.readLatest()
	if err != nil || record.Folder == "" {
		return Files{}, err
	}
	set := filepath.Join(s.dir(), record.Folder)
	if _, err := s.FS.Lstat(set); errors.Is(err, fs.ErrNotExist) {
		return Files{}, nil
	}
	return Find(ctx, s.FS, set, record.Shipped)
}
