package disktest

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"
	"time"
)

func (m *Memory) add(op, name string, n *node) error {
	return m.at(op, name, false, func(p place) error { return m.put(p, n) })
}

func (m *Memory) put(p place, n *node) error {
	if p.node != nil {
		return fs.ErrExist
	}
	m.apply(change{{p.dir, p.name, n}})
	return nil
}

// Mkdir implements disk.FS.
func (m *Memory) Mkdir(name string) error {
	return m.add("mkdir", name, newNode(fs.ModeDir|0o755, nil))
}

// Symlink implements disk.FS.
func (m *Memory) Symlink(target, name string) error {
	if m.NoLinks {
		return &fs.PathError{Op: "symlink", Path: name, Err: errors.ErrUnsupported}
	}
	return m.add("symlink", name, newNode(fs.ModeSymlink|0o777, []byte(target)))
}

// Link implements disk.FS.
func (m *Memory) Link(existing, name string) error {
	return m.existing("link", existing, false, func(from place) error {
		if m.NoLinks || from.node.mode.IsDir() {
			return errors.ErrUnsupported
		}
		to, err := m.find(name, false)
		if err != nil {
			return err
		}
		return m.put(to, from.node)
	})
}

// Remove implements disk.FS.
func (m *Memory) Remove(name string) error {
	return m.existing("remove", name, false, func(p place) error {
		if len(p.node.names) > 0 || p.dir == nil {
			return syscall.ENOTEMPTY
		}
		m.apply(change{{p.dir, p.name, nil}})
		return nil
	})
}

// Rename implements disk.FS.
func (m *Memory) Rename(from, to string) error {
	return m.existing("rename", from, false, func(source place) error {
		target, err := m.find(to, false)
		switch {
		case err != nil:
			return err
		case target == source:
		case target.node != nil && target.node.mode.IsDir():
			return fs.ErrExist
		case target.node != nil && source.node.mode.IsDir():
			return syscall.ENOTDIR
		case source.node.holds(target.dir):
			return fs.ErrInvalid
		}
		m.apply(change{{source.dir, source.name, nil}, {target.dir, target.name, nil}, {target.dir, filepath.Base(to), source.node}})
		return nil
	})
}

// Chmod implements disk.FS.
func (m *Memory) Chmod(name string, perm fs.FileMode) error {
	return m.existing("chmod", name, true, func(p place) error {
		p.node.mode = p.node.mode.Type() | perm.Perm()
		return nil
	})
}

// Chtimes implements disk.FS.
func (m *Memory) Chtimes(name string, modified time.Time) error {
	return m.existing("chtimes", name, true, func(p place) error {
		p.node.modified = modified
		return nil
	})
}
