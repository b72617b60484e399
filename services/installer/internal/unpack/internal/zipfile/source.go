package zipfile

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// source is an open archive. It keeps a disk's error apart from the damage
// that a decoder makes of it.
type source struct {
	ctx    context.Context
	file   disk.File
	failed error

	// Package zip loads the whole directory and has no limit, so its entries
	// are counted as they go by.
	counting bool
	entries  int
}

func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	// The search for the directory reads the last entries a second time.
	const readTwice = 4096
	if s.failed = s.ctx.Err(); s.entries > archive.MaxMembers+readTwice {
		s.failed = archive.ErrTooManyMembers
	}
	if s.failed != nil {
		return 0, s.failed
	}
	if offset < 0 {
		return 0, io.EOF
	}
	n, err := s.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		s.failed = err
	}
	if s.counting {
		s.entries += bytes.Count(p[:n], []byte("PK\x01\x02"))
	}
	return n, err
}

func (s *source) explain(err error) error {
	switch {
	case s.failed != nil:
		return s.failed
	case errors.Is(err, archive.ErrEncrypted), errors.Is(err, archive.ErrUnsupported):
		return err
	}
	return archive.Damaged("%v", err)
}
