package disktest

import (
	"io/fs"
	"math"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Memory is a file system that keeps only what package disk promises when the
// power is cut. Every path starts at its one root. Set its fields before use.
type Memory struct {
	Capacity  int64 // of file content, in bytes
	Kind      string
	MaxFile   int64
	ZeroFills bool
	FoldCase  bool // names that differ only in case are one, as on Windows
	NoLinks   bool // as on FAT

	mu      sync.Mutex
	root    *node
	pending []change // to folders, not yet durable, oldest first
	open    int
}

var _ disk.FS = (*Memory)(nil)

// NewMemory returns an empty disk without limits.
func NewMemory() *Memory {
	return &Memory{Capacity: math.MaxInt64, Kind: "memory", MaxFile: math.MaxInt64, root: newNode(fs.ModeDir|0o755, nil)}
}

// OpenFiles is the number of files that were opened and not closed.
func (m *Memory) OpenFiles() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.open
}

// place is a name in a folder, and what is there, if anything.
type place struct {
	dir  *node
	name string
	node *node
}

// at runs use on the place that name leads to, under the lock.
func (m *Memory) at(op, name string, follow bool, use func(place) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	p, err := m.find(name, follow)
	if err == nil {
		err = use(p)
	}
	if err != nil {
		return &fs.PathError{Op: op, Path: name, Err: err}
	}
	return nil
}

// existing is at for a name that must exist.
func (m *Memory) existing(op, name string, follow bool, use func(place) error) error {
	return m.at(op, name, follow, func(p place) error {
		if p.node == nil {
			return fs.ErrNotExist
		}
		return use(p)
	})
}

func split(name string) []string {
	name = path.Clean("/" + filepath.ToSlash(name[len(filepath.VolumeName(name)):]))
	return strings.FieldsFunc(name, func(r rune) bool { return r == '/' })
}

func (m *Memory) find(name string, follow bool) (place, error) {
	const maxLinks, maxName = 40, 255
	p, parts := place{node: m.root}, split(name)
	for i, links := 0, 0; i < len(parts); i++ {
		switch {
		case p.node == nil:
			return p, fs.ErrNotExist
		case !p.node.mode.IsDir():
			return p, syscall.ENOTDIR
		case len(parts[i]) > maxName:
			return p, syscall.ENAMETOOLONG
		}
		p = m.child(p.node, parts[i])
		if p.node == nil || p.node.mode&fs.ModeSymlink == 0 || i == len(parts)-1 && !follow {
			continue
		}
		if links++; links > maxLinks {
			return p, syscall.ELOOP
		}
		target := filepath.ToSlash(string(p.node.data))
		if !path.IsAbs(target) && !filepath.IsAbs(target) {
			target = path.Join(path.Join(parts[:i]...), target)
		}
		p, parts, i = place{node: m.root}, append(split(target), parts[i+1:]...), -1
	}
	return p, nil
}

func (m *Memory) child(dir *node, name string) place {
	if m.FoldCase && dir.names[name] == nil {
		for other, n := range dir.names {
			if strings.EqualFold(other, name) {
				return place{dir, other, n}
			}
		}
	}
	return place{dir, name, dir.names[name]}
}

func (m *Memory) free() int64 {
	free := m.Capacity
	if free < math.MaxInt64 {
		m.root.walk(map[*node]bool{}, func(n *node) { free -= int64(len(n.data)) })
	}
	return max(free, 0)
}
