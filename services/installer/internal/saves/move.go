package saves

import (
	"context"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// Take moves the named paths out of dir into a new folder, durably, and returns
// that. At every moment each file is whole in one of the two places. It returns
// "" when there is nothing to take.
func (s Shelf) Take(ctx context.Context, reason, dir string, paths []string) (string, error) {
	if len(paths) == 0 {
		return "", nil
	}
	set, err := s.next(reason)
	if err != nil {
		return "", err
	}
	left := map[string]bool{}
	for _, path := range paths {
		left[filepath.Dir(diskio.Join(dir, path))] = true
		if err := disk.MkdirAll(s.FS, filepath.Dir(diskio.Join(set, path))); err != nil {
			return "", err
		}
	}
	// A file that is moved into a folder that a power cut undoes would be lost.
	if err := s.FS.SyncTree(set); err != nil {
		return "", err
	}
	if err := s.FS.SyncDir(s.dir()); err != nil {
		return "", err
	}
	if err := s.move(ctx, dir, set, paths); err != nil {
		return "", err
	}
	for _, folder := range slices.Sorted(maps.Keys(left)) {
		if err := s.FS.SyncDir(folder); err != nil {
			return "", err
		}
	}
	return set, nil
}

func (s Shelf) move(ctx context.Context, dir, set string, paths []string) error {
	var copied []string
	for _, path := range paths {
		from, to := diskio.Join(dir, path), diskio.Join(set, path)
		err := s.FS.Rename(from, to)
		if err != nil && !disk.IsHeld(err) {
			// The game's folder may be a link to another disk.
			copied, err = append(copied, from), s.copyTree(ctx, from, to)
		}
		if err != nil {
			return err
		}
	}
	if err := s.FS.SyncTree(set); err != nil {
		return err
	}
	for _, from := range copied {
		if err := disk.RemoveAll(s.FS, from); err != nil {
			return err
		}
	}
	return nil
}

func (s Shelf) copyTree(ctx context.Context, from, to string) error {
	info, err := s.FS.Lstat(from)
	if err != nil {
		return err
	}
	root := diskio.Node{DirEntry: fs.FileInfoToDirEntry(info)}
	if info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) != 0 {
		if root.Link, err = s.FS.Readlink(from); err != nil {
			return err
		}
	}
	if err := s.copy(ctx, root, from, to); err != nil || !root.IsFolder() {
		return err
	}
	return diskio.Walk(s.FS, from, nil, func(node diskio.Node) error {
		return s.copy(ctx, node, diskio.Join(from, node.Path), diskio.Join(to, node.Path))
	})
}
