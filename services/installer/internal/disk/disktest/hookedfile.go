package disktest

import (
	"errors"
	"io/fs"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

type hookedFile struct {
	inner disk.File
	fsys  *Hooked
	path  string
}

func (f *hookedFile) Read(p []byte) (int, error) {
	return get(f.fsys, "Read", f.path, func(string) (int, error) { return f.inner.Read(p) })
}

func (f *hookedFile) ReadAt(p []byte, offset int64) (int, error) {
	return get(f.fsys, "ReadAt", f.path, func(string) (int, error) { return f.inner.ReadAt(p, offset) })
}

// Write gets half-way before it fails, as a real one may.
func (f *hookedFile) Write(p []byte) (int, error) {
	err := f.fsys.ask("Write", f.path, "")
	switch {
	case err == nil:
		return f.inner.Write(p)
	case errors.Is(err, ErrPowerCut):
		return 0, err
	}
	n, _ := f.inner.Write(p[:len(p)/2]) // the fault is the error to report
	return n, err
}

func (f *hookedFile) Stat() (fs.FileInfo, error) {
	return get(f.fsys, "Stat", f.path, func(string) (fs.FileInfo, error) { return f.inner.Stat() })
}

func (f *hookedFile) Sync() error { return f.fsys.do("Sync", f.path, "", f.inner.Sync) }

// Truncate sets a file's length, for tests that play transfer. The installer never does.
func Truncate(file disk.File, size int64) error {
	if sizable, ok := file.(interface{ Truncate(size int64) error }); ok {
		return sizable.Truncate(size)
	}
	return errors.ErrUnsupported
}

func (f *hookedFile) Truncate(size int64) error {
	return f.fsys.do("Truncate", f.path, "", func() error { return Truncate(f.inner, size) })
}

func (f *hookedFile) Reserve(size int64) error {
	return f.fsys.do("Reserve", f.path, "", func() error { return f.inner.Reserve(size) })
}

func (f *hookedFile) SetModified(modified time.Time) error {
	return f.fsys.do("SetModified", f.path, "", func() error { return f.inner.SetModified(modified) })
}

// Close closes the file even if it fails, as a real one does.
func (f *hookedFile) Close() error {
	return errors.Join(f.fsys.ask("Close", f.path, ""), f.inner.Close())
}
