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

func (f *hookedFile) Write(p []byte) (int, error) { return f.write("Write", p, f.inner.Write) }

func (f *hookedFile) WriteAt(p []byte, offset int64) (int, error) {
	return f.write("WriteAt", p, func(p []byte) (int, error) { return f.inner.WriteAt(p, offset) })
}

// write gets half-way before it fails, as a real one may.
func (f *hookedFile) write(name string, p []byte, call func([]byte) (int, error)) (int, error) {
	err := f.fsys.ask(name, f.path, "")
	switch {
	case err == nil:
		return call(p)
	case errors.Is(err, ErrPowerCut):
		return 0, err
	}
	n, _ := call(p[:len(p)/2]) // the fault is the error to report
	return n, err
}

func (f *hookedFile) Stat() (fs.FileInfo, error) {
	return get(f.fsys, "Stat", f.path, func(string) (fs.FileInfo, error) { return f.inner.Stat() })
}

func (f *hookedFile) Sync() error { return f.fsys.do("Sync", f.path, "", f.inner.Sync) }

func (f *hookedFile) Truncate(size int64) error {
	return f.fsys.do("Truncate", f.path, "", func() error { return f.inner.Truncate(size) })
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
