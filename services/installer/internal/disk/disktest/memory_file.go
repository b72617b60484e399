package disktest

import (
	"io"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

type memoryFile struct {
	fsys               *Memory
	node               *node
	name               string
	offset             int64
	readable, writable bool
	closed             bool
}

// Open implements disk.FS.
func (m *Memory) Open(name string) (disk.File, error) { return m.openFile(name, false) }

// Edit implements disk.FS.
func (m *Memory) Edit(name string) (disk.File, error) { return m.openFile(name, true) }

func (m *Memory) openFile(name string, writable bool) (file disk.File, err error) {
	err = m.existing("open", name, true, func(p place) error {
		switch {
		case p.node.mode.IsDir():
			return syscall.EISDIR
		case writable && p.node.mode&0o200 == 0:
			return fs.ErrPermission
		}
		m.open++
		file = &memoryFile{fsys: m, node: p.node, name: name, readable: true, writable: writable}
		return nil
	})
	return file, err
}

// Create implements disk.FS.
func (m *Memory) Create(name string, perm fs.FileMode) (file disk.File, err error) {
	const umask = 0o022
	err = m.at("open", name, false, func(p place) error {
		n := newNode(perm.Perm()&^umask, nil)
		if err := m.put(p, n); err != nil {
			return err
		}
		m.open++
		file = &memoryFile{fsys: m, node: n, name: name, writable: true}
		return nil
	})
	return file, err
}

// do runs use under the lock, if the file is open and allowed says that it may.
func (f *memoryFile) do(op string, allowed bool, use func() error) (err error) {
	f.fsys.mu.Lock()
	defer f.fsys.mu.Unlock()
	switch {
	case f.closed:
		err = fs.ErrClosed
	case !allowed:
		err = fs.ErrPermission
	default:
		err = use()
	}
	if err != nil {
		return &fs.PathError{Op: op, Path: f.name, Err: err}
	}
	return nil
}

func (f *memoryFile) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.do("read", f.readable && offset >= 0, func() error {
		n = copy(p, f.node.data[min(offset, int64(len(f.node.data))):])
		return nil
	})
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

func (f *memoryFile) Read(p []byte) (int, error) {
	n, err := f.ReadAt(p, f.offset)
	if f.offset += int64(n); n > 0 {
		return n, nil
	}
	return 0, err
}

func (f *memoryFile) Write(p []byte) (n int, err error) {
	err = f.do("write", f.writable, func() error {
		if err := f.resize(max(f.offset+int64(len(p)), int64(len(f.node.data)))); err != nil {
			return err
		}
		n = copy(f.node.data[f.offset:], p)
		f.offset += int64(n)
		return nil
	})
	return n, err
}

func (f *memoryFile) room(size int64) error {
	switch growth := size - int64(len(f.node.data)); {
	case size > f.fsys.MaxFile:
		return syscall.EFBIG
	case growth > 0 && growth > f.fsys.free():
		return ErrFull
	}
	return nil
}

func (f *memoryFile) resize(size int64) error {
	if err := f.room(size); err != nil {
		return err
	}
	n := f.node
	n.data = append(n.data, make([]byte, max(size-int64(len(n.data)), 0))...)[:size]
	n.modified = time.Now()
	return nil
}

func (f *memoryFile) Truncate(size int64) error {
	return f.do("truncate", f.writable, func() error { return f.resize(size) })
}

func (f *memoryFile) Reserve(size int64) error {
	return f.do("reserve", f.writable, func() error { return f.room(size) })
}

func (f *memoryFile) SetModified(modified time.Time) error {
	return f.do("chtimes", f.writable, func() error {
		f.node.modified = modified
		return nil
	})
}

// Sync needs write access, as it does on Windows.
func (f *memoryFile) Sync() error {
	return f.do("sync", f.writable, func() error {
		f.node.synced = f.node.clone()
		return nil
	})
}

func (f *memoryFile) Stat() (result fs.FileInfo, err error) {
	err = f.do("stat", true, func() error {
		result = f.node.info(filepath.Base(f.name))
		return nil
	})
	return result, err
}

func (f *memoryFile) Close() error {
	return f.do("close", true, func() error {
		f.closed = true
		f.fsys.open--
		return nil
	})
}
