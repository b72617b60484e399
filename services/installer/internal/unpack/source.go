package unpack

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/rar"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/zipfile"
)

// source is one archive of a job.
type source struct {
	*archive.Listing
	path string
	// fileOf gives, for each member, the index of the planned file that gets its content, or none.
	fileOf []int32
	// unrar is the program that decodes the archive, or "" for the built-in decoder.
	unrar string
}

const none = -1

// openSource tells the format by content, whatever the name says.
func openSource(ctx context.Context, fsys disk.FS, path string) (*source, error) {
	s := &source{path: path}
	_, err := fsys.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: %s", ErrMissingVolume, filepath.Base(path))
	}
	if err == nil {
		s.Listing, err = rar.List(ctx, fsys, path)
	}
	if errors.Is(err, rar.ErrNotRAR) {
		s.Listing, err = zipfile.List(ctx, fsys, path)
	}
	if err != nil {
		return nil, s.about(err)
	}
	s.fileOf = make([]int32, len(s.Members))
	for i := range s.fileOf {
		s.fileOf[i] = none
	}
	return s, nil
}

func (s *source) about(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", filepath.Base(s.path), err)
}
