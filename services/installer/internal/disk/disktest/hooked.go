// Package disktest has file systems for testing what happens when a disk
// misbehaves: Hooked fails chosen operations, and Memory loses power.
//
// To cut the power at the nth operation, let that one and all after it fail,
// and then recover on what is left:
//
//	before := disktest.NewMemory()
//	install(disktest.Hook(before, disktest.FailFrom(n, disktest.ErrPowerCut)))
//	recover(before.PowerCut())
package disktest

import (
	"io/fs"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Op is an operation that is about to happen.
type Op struct {
	Number int    // counted from 1
	Name   string // the method of disk.FS or disk.File, such as "Rename"
	Path   string
	To     string // the second path of Rename and Link
}

// Changes reports whether the operation can change what is, or will be, on the disk.
func (op Op) Changes() bool {
	switch op.Name {
	case "Open", "Edit", "Read", "ReadAt", "Close", "Stat", "Lstat", "Readlink", "ReadDir", "Space":
		return false
	}
	return true
}

// Hooked asks a Fault before each operation on a file system or its files.
type Hooked struct {
	inner disk.FS
	fault Fault

	mu    sync.Mutex
	count int
}

// Hook wraps inner. A nil fault only counts.
func Hook(inner disk.FS, fault Fault) *Hooked { return &Hooked{inner: inner, fault: fault} }

// Count is the number of operations so far.
func (h *Hooked) Count() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.count
}

func (h *Hooked) ask(name, path, to string) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.count++; h.fault == nil {
		return nil
	}
	if err := h.fault(Op{Number: h.count, Name: name, Path: path, To: to}); err != nil {
		return &fs.PathError{Op: name, Path: path, Err: err}
	}
	return nil
}

func (h *Hooked) do(name, path, to string, call func() error) error {
	err := h.ask(name, path, to)
	switch {
	case err == nil:
		return call()
	case isSkip(err):
		return nil
	}
	return err
}

func get[T any](h *Hooked, name, path string, call func(string) (T, error)) (result T, err error) {
	if err := h.ask(name, path, ""); err != nil {
		return result, err
	}
	return call(path)
}

func (h *Hooked) open(name, path string, call func(string) (disk.File, error)) (disk.File, error) {
	file, err := get(h, name, path, call)
	if err != nil {
		return nil, err
	}
	return &hookedFile{inner: file, fsys: h, path: path}, nil
}

// Open implements disk.FS.
func (h *Hooked) Open(name string) (disk.File, error) { return h.open("Open", name, h.inner.Open) }

// Edit implements disk.FS.
func (h *Hooked) Edit(name string) (disk.File, error) { return h.open("Edit", name, h.inner.Edit) }

// Create implements disk.FS.
func (h *Hooked) Create(name string, perm fs.FileMode) (disk.File, error) {
	return h.open("Create", name, func(name string) (disk.File, error) { return h.inner.Create(name, perm) })
}

// Mkdir implements disk.FS.
func (h *Hooked) Mkdir(name string) error {
	return h.do("Mkdir", name, "", func() error { return h.inner.Mkdir(name) })
}

// Rename implements disk.FS.
func (h *Hooked) Rename(from, to string) error {
	return h.do("Rename", from, to, func() error { return h.inner.Rename(from, to) })
}

// Remove implements disk.FS.
func (h *Hooked) Remove(name string) error {
	return h.do("Remove", name, "", func() error { return h.inner.Remove(name) })
}

// Link implements disk.FS.
func (h *Hooked) Link(existing, name string) error {
	return h.do("Link", existing, name, func() error { return h.inner.Link(existing, name) })
}

// Symlink implements disk.FS.
func (h *Hooked) Symlink(target, name string) error {
	return h.do("Symlink", name, "", func() error { return h.inner.Symlink(target, name) })
}

// Chmod implements disk.FS.
func (h *Hooked) Chmod(name string, perm fs.FileMode) error {
	return h.do("Chmod", name, "", func() error { return h.inner.Chmod(name, perm) })
}

// Chtimes implements disk.FS.
func (h *Hooked) Chtimes(name string, modified time.Time) error {
	return h.do("Chtimes", name, "", func() error { return h.inner.Chtimes(name, modified) })
}

// SyncDir implements disk.FS.
func (h *Hooked) SyncDir(name string) error {
	return h.do("SyncDir", name, "", func() error { return h.inner.SyncDir(name) })
}

// SyncTree implements disk.FS.
func (h *Hooked) SyncTree(root string) error {
	return h.do("SyncTree", root, "", func() error { return h.inner.SyncTree(root) })
}

// Stat implements disk.FS.
func (h *Hooked) Stat(name string) (fs.FileInfo, error) { return get(h, "Stat", name, h.inner.Stat) }

// Lstat implements disk.FS.
func (h *Hooked) Lstat(name string) (fs.FileInfo, error) { return get(h, "Lstat", name, h.inner.Lstat) }

// Readlink implements disk.FS.
func (h *Hooked) Readlink(name string) (string, error) {
	return get(h, "Readlink", name, h.inner.Readlink)
}

// ReadDir implements disk.FS.
func (h *Hooked) ReadDir(name string) ([]fs.DirEntry, error) {
	return get(h, "ReadDir", name, h.inner.ReadDir)
}

// Space implements disk.FS.
func (h *Hooked) Space(name string) (disk.Space, error) { return get(h, "Space", name, h.inner.Space) }
