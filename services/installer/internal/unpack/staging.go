package unpack

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// reserveFrom is the size from which a file is worth keeping in one piece.
const reserveFrom = 1 << 20

// staging carries out a plan in a folder, or nowhere if root is "".
type staging struct {
	*plan
	fsys     disk.FS
	root     string
	progress *progress
}

func (s *staging) path(name string) string {
	return s.root + string(filepath.Separator) + filepath.FromSlash(name)
}

// prepare checks the space and makes the folders.
func (s *staging) prepare(ctx context.Context) error {
	if s.root == "" {
		return nil
	}
	space, err := s.fsys.Space(s.root)
	if err == nil {
		err = s.Fits(space)
	}
	for i := 0; i < len(s.Folders) && err == nil; i++ {
		err = errors.Join(ctx.Err(), s.mkdir(s.Folders[i]))
	}
	return err
}

func (s *staging) mkdir(name string) error {
	err := s.fsys.Mkdir(s.path(name))
	if errors.Is(err, fs.ErrExist) {
		// Data and DATA are one folder on some disks, which loses nothing.
		if info, statErr := s.fsys.Lstat(s.path(name)); statErr != nil || info.IsDir() {
			err = statErr
		}
	}
	return archive.About(name, s.explain(name, err))
}

// create makes the planned file i. The disk itself decides which names collide.
func (s *staging) create(i int) (disk.File, error) {
	m, perm := s.member(i), fs.FileMode(0o666)
	if m.Executable {
		perm |= 0o111
	}
	if m.ReadOnly {
		perm &^= 0o222
	}
	file, err := s.fsys.Create(s.path(s.Files[i].Path), perm)
	if err != nil {
		return nil, s.explain(s.Files[i].Path, err)
	}
	if size := s.Files[i].Size; size >= reserveFrom {
		if err := file.Reserve(size); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, nil
}

// close dates and closes the planned file i, and notes the time that the disk kept.
func (s *staging) close(i int, file disk.File) error {
	var err error
	if modified := s.Files[i].Modified; !modified.IsZero() {
		err = file.SetModified(modified)
	}
	if err == nil {
		var info fs.FileInfo
		if info, err = file.Stat(); err == nil {
			s.Files[i].Modified = info.ModTime()
		}
	}
	return errors.Join(err, file.Close())
}

// explain gives the cause of a failure to make name.
func (s *staging) explain(name string, err error) error {
	if err == nil {
		return nil
	}
	if disk.IsBadName(err) {
		return fmt.Errorf("%w: %w", ErrBadName, err)
	}
	// Windows does not say "exists" when a folder is in a file's way.
	if !errors.Is(err, fs.ErrExist) {
		if info, statErr := s.fsys.Lstat(s.path(name)); statErr != nil || !info.IsDir() {
			return err
		}
	}
	folded := gamedir.Fold(name)
	isTwin := func(other string) bool { return other != name && gamedir.Fold(other) == folded }
	for i := range s.Files {
		if other := s.Files[i].Path; isTwin(other) {
			return fmt.Errorf("%w: it is the same as %.300q", ErrCollision, other)
		}
	}
	for _, other := range s.Folders {
		if isTwin(other) {
			return fmt.Errorf("%w: it is the same as the folder %.300q", ErrCollision, other)
		}
	}
	return fmt.Errorf("%w: the name is taken", ErrCollision)
}
