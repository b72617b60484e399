// Package folders shows the node's disks to a folder picker. It only reads, and a
// share that hangs costs an answer a few seconds at most.
package folders

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
)

const (
	maxEntries  = 20000
	listTimeout = 8 * time.Second
)

// List describes the folder at a path as a person types or pastes it.
func List(ctx context.Context, typed string) (client.Folder, error) {
	path, err := absolute(typed)
	if err != nil {
		return client.Folder{}, err
	}
	type result struct {
		folder client.Folder
		err    error
	}
	done := make(chan result, 1)
	go func() {
		folder, err := list(path)
		done <- result{folder, err}
	}()
	select {
	case got := <-done:
		return got.folder, got.err
	case <-ctx.Done():
		return client.Folder{}, ctx.Err()
	case <-time.After(listTimeout):
		return client.Folder{}, bus.Errorf(contract.Refused, "%s does not answer; is its drive or share connected?", path)
	}
}

func absolute(typed string) (string, error) {
	path, err := config.TypedPath(cmp.Or(strings.Trim(typed, ` "`), "~"))
	if err != nil {
		return filepath.Abs(string(filepath.Separator)) // Without a home folder, the picker starts at the top.
	}
	if !filepath.IsAbs(path) || strings.ContainsRune(path, 0) {
		return "", bus.Errorf(contract.Invalid, "%.200q is not a full path to a folder", typed)
	}
	return filepath.Clean(path), nil
}

func list(path string) (client.Folder, error) {
	folder := client.Folder{Path: path, Separator: string(filepath.Separator), Folders: []string{}, Programs: []string{}}
	if parent := filepath.Dir(path); parent != path {
		folder.Parent = parent
	}
	folder.Free, folder.Total = spaceAt(path)
	entries, err := readSome(path, maxEntries+1)
	if errors.Is(err, fs.ErrNotExist) {
		return folder, nil
	} else if err != nil {
		return folder, bus.Errorf(contract.Refused, "cannot list the folder: %v", err)
	}
	folder.Exists, folder.Truncated = true, len(entries) > maxEntries
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return cmp.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name())) })
	for _, entry := range entries {
		switch {
		case isHidden(entry):
		case isFolder(path, entry):
			folder.Folders = append(folder.Folders, entry.Name())
		case isProgram(entry):
			folder.Programs = append(folder.Programs, entry.Name())
		}
	}
	return folder, nil
}

func readSome(path string, limit int) ([]fs.DirEntry, error) {
	// Opening a named pipe would wait for its writer.
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return nil, errors.New(path + " is a file")
	}
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	entries, err := dir.ReadDir(limit)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return entries, err
}

// isFolder follows a link or a junction.
func isFolder(parent string, entry fs.DirEntry) bool {
	if entry.IsDir() || entry.Type().IsRegular() {
		return entry.IsDir()
	}
	info, err := os.Stat(filepath.Join(parent, entry.Name()))
	return err == nil && info.IsDir()
}

func isProgram(entry fs.DirEntry) bool {
	switch strings.ToLower(filepath.Ext(entry.Name())) {
	case ".exe", ".cmd", ".bat", ".sh", ".x86_64", ".appimage":
		return true
	case "":
		info, err := entry.Info()
		return err == nil && info.Mode()&0o111 != 0
	}
	return false
}

// spaceAt measures the disk that path is on, or would be on once it is made.
func spaceAt(path string) (free, total int64) {
	for {
		free, total, err := space(path)
		if err == nil || path == filepath.Dir(path) {
			return free, total
		}
		path = filepath.Dir(path)
	}
}
