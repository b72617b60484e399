package saves

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

const (
	savesDir = "saves"
	// partialDir holds only copies of files that are still in their places.
	partialDir = ".lanspread_partial"
)

// Shelf is where one game's files are set aside, each time in a new folder.
// Nothing on it is ever deleted.
type Shelf struct {
	FS        disk.FS
	Games, ID string
}

func (s Shelf) dir() string { return filepath.Join(s.Games, gamedir.DataDir, savesDir, s.ID) }

// next names a new folder. Its number gives the order, since clocks can be wrong.
func (s Shelf) next(reason string) (string, error) {
	dir, err := diskio.MakeDirs(s.FS, s.Games, gamedir.DataDir, savesDir, s.ID)
	if err != nil {
		return "", err
	}
	entries, err := s.FS.ReadDir(dir)
	last := 0
	for _, entry := range entries {
		digits, _, _ := strings.Cut(entry.Name(), "-")
		if number, err := strconv.ParseInt(digits, 10, 32); err == nil {
			last = max(last, int(number))
		}
	}
	return filepath.Join(dir, fmt.Sprintf("%03d-%s-%s", last+1, reason, time.Now().Format(time.DateOnly))), err
}

// Keep copies files that are about to be deleted into a new folder, durably, and
// returns it. It returns "" when there is nothing to keep.
func (s Shelf) Keep(ctx context.Context, reason string, files Files) (string, error) {
	if len(files.Paths()) == 0 {
		return "", nil
	}
	set, err := s.next(reason)
	if err != nil {
		return "", err
	}
	partial := filepath.Join(s.dir(), partialDir)
	if err := disk.RemoveAll(s.FS, partial); err != nil {
		return "", err
	}
	if err = s.fill(ctx, partial, files); err == nil {
		err = s.FS.Rename(partial, set)
	}
	if err != nil {
		_ = disk.RemoveAll(s.FS, partial) // The next Keep removes it, if this cannot.
		return "", err
	}
	return set, s.FS.SyncDir(s.dir())
}

func (s Shelf) fill(ctx context.Context, set string, files Files) error {
	for _, item := range files.Items {
		if err := s.copy(ctx, item.Node, diskio.Join(files.Dir, item.Path), diskio.Join(set, item.Path)); err != nil {
			return err
		}
	}
	return s.FS.SyncTree(set)
}

func (s Shelf) copy(ctx context.Context, node diskio.Node, from, to string) error {
	if node.IsFolder() {
		return disk.MkdirAll(s.FS, to)
	}
	if err := disk.MkdirAll(s.FS, filepath.Dir(to)); err != nil {
		return err
	}
	switch {
	case node.IsFile():
		return diskio.Share(ctx, s.FS, from, to)
	case node.Link != "" && s.FS.Symlink(node.Link, to) != nil:
		// What the link points to stays where it is, and this says where that is.
		return diskio.Write(s.FS, to+".link.txt", []byte(node.Link))
	}
	return nil
}
