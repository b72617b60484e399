package rar

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// Reading ahead saves a system call for each small member, but between large
// members it would read data only to skip it.
const (
	nearReadAhead = 64 << 10
	farReadAhead  = 1 << 10
)

// volume is one open file of an archive.
type volume struct {
	file   disk.File
	name   string
	size   int64
	buffer []byte
	start  int64 // where buffer lies in the file
}

func openVolume(fsys disk.FS, path string) (*volume, error) {
	file, err := fsys.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &volume{file: file, name: filepath.Base(path), size: info.Size()}, nil
}

func (v *volume) cutShort() error { return archive.Damaged("%s is cut short", v.name) }

// peek returns n bytes at offset. They are valid until the next call.
func (v *volume) peek(offset int64, n int) ([]byte, error) {
	if offset > v.size-int64(n) {
		return nil, v.cutShort()
	}
	end := v.start + int64(len(v.buffer))
	if offset < v.start || offset+int64(n) > end {
		length := int64(farReadAhead)
		if offset >= v.start && offset-end < nearReadAhead/4 {
			length = nearReadAhead
		}
		length = min(max(length, int64(n)), v.size-offset)
		if int64(cap(v.buffer)) < length {
			v.buffer = make([]byte, length)
		}
		v.start, v.buffer = offset, v.buffer[:length]
		if err := v.readAt(v.buffer, offset); err != nil {
			v.buffer = v.buffer[:0]
			return nil, err
		}
	}
	return v.buffer[offset-v.start:][:n], nil
}

// read fills p from offset.
func (v *volume) read(p []byte, offset int64) error {
	if len(p) >= nearReadAhead {
		return v.readAt(p, offset)
	}
	data, err := v.peek(offset, len(p))
	copy(p, data)
	return err
}

func (v *volume) readAt(p []byte, offset int64) error {
	n, err := v.file.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return v.cutShort()
	}
	return err
}
