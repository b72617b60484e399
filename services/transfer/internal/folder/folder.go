// Package folder opens the files of a game without following any link, so that
// a path can lead neither out of the game's folder nor into its install.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"strings"
	"syscall"
)

// ErrNotPlain means that a path holds a link, a device or the wrong kind of thing.
var ErrNotPlain = errors.New("is a link or not a plain file")

// Cursor has at most one file open, and keeps it and its folder open for the next
// call. It is not safe for concurrent use.
type Cursor struct {
	dir, parent string
	root        *os.Root

	name string
	flag int
	file *os.File
}

// Open returns the regular file at a slash-separated path below dir. It stays the
// cursor's, and is valid until the next call. With os.O_CREATE, missing folders
// are made too.
func (c *Cursor) Open(dir, name string, flag int) (*os.File, error) {
	if c.file != nil && c.dir == dir && c.name == name && c.flag == flag {
		return c.file, nil
	}
	if err := c.closeFile(); err != nil {
		return nil, err
	}
	parent, base := path.Split(name)
	if c.root == nil || c.dir != dir || c.parent != parent {
		_ = c.Close() // Only a folder is open, and closing one loses nothing.
		root, err := descend(dir, parent, flag&os.O_CREATE != 0)
		if err != nil {
			return nil, err
		}
		c.dir, c.parent, c.root = dir, parent, root
	}
	file, err := openPlain(c.root, base, flag)
	if err != nil {
		return nil, err
	}
	c.name, c.flag, c.file = name, flag, file
	return file, nil
}

// Close closes what is open. The cursor can be used again.
func (c *Cursor) Close() error {
	if c.root != nil {
		_ = c.root.Close() // Closing a folder loses nothing.
		c.root = nil
	}
	return c.closeFile()
}

func (c *Cursor) closeFile() error {
	file := c.file
	if c.file = nil; file == nil {
		return nil
	}
	return file.Close()
}

func descend(dir, parent string, create bool) (*os.Root, error) {
	root, err := os.OpenRoot(dir)
	for name := range strings.FieldsFuncSeq(parent, func(r rune) bool { return r == '/' }) {
		if err != nil {
			break
		}
		above := root
		root, err = enter(above, name, create)
		_ = above.Close() // Closing a folder loses nothing.
	}
	return root, err
}

func enter(above *os.Root, name string, create bool) (*os.Root, error) {
	seen, err := above.Lstat(name)
	if create && errors.Is(err, fs.ErrNotExist) {
		if err = above.Mkdir(name, 0o755); err == nil || errors.Is(err, fs.ErrExist) {
			seen, err = above.Lstat(name)
		}
	}
	if err != nil {
		return nil, err
	}
	// A Windows junction is a folder with the irregular bit.
	if seen.Mode().Type() != fs.ModeDir {
		return nil, fmt.Errorf("%s %w", name, ErrNotPlain)
	}
	root, err := above.OpenRoot(name)
	if err != nil {
		return nil, err
	}
	if opened, err := root.Stat("."); err != nil || !os.SameFile(seen, opened) {
		return nil, errors.Join(fmt.Errorf("%s %w", name, ErrNotPlain), root.Close())
	}
	return root, nil
}

func openPlain(root *os.Root, name string, flag int) (*os.File, error) {
	if runtime.GOOS != "windows" {
		// This means nothing to a regular file, but spares Go four calls to set and clear it.
		flag |= syscall.O_NONBLOCK
	}
	if flag&os.O_CREATE != 0 {
		// An exclusive create follows no link.
		if file, err := root.OpenFile(name, flag|os.O_EXCL, 0o644); !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
	seen, err := root.Lstat(name)
	if err != nil {
		return nil, err
	}
	if !seen.Mode().IsRegular() {
		return nil, fmt.Errorf("%s %w", name, ErrNotPlain)
	}
	file, err := root.OpenFile(name, flag&^os.O_CREATE, 0)
	if err != nil {
		return nil, err
	}
	if opened, err := file.Stat(); err != nil || !os.SameFile(seen, opened) {
		return nil, errors.Join(fmt.Errorf("%s %w", name, ErrNotPlain), file.Close())
	}
	return file, nil
}
