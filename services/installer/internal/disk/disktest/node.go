package disktest

import (
	"io/fs"
	"maps"
	"slices"
	"time"
)

// node is a file, folder or link, as it is now and as it is on the platter.
type node struct {
	state
	synced state
}

type state struct {
	mode     fs.FileMode
	modified time.Time
	data     []byte           // a file's content or a link's target
	names    map[string]*node // a folder's content
}

func newNode(mode fs.FileMode, data []byte) *node {
	n := &node{state: state{mode: mode, modified: time.Now(), data: data}}
	if mode.IsDir() {
		n.names = map[string]*node{}
	}
	n.synced = n.clone()
	return n
}

func (s state) clone() state {
	s.data, s.names = slices.Clone(s.data), maps.Clone(s.names)
	return s
}

// walk visits n and everything beneath it, each once.
func (n *node) walk(seen map[*node]bool, visit func(*node)) {
	if seen[n] {
		return
	}
	seen[n] = true
	visit(n)
	for _, child := range n.names {
		child.walk(seen, visit)
	}
}

func (n *node) holds(other *node) bool {
	seen := map[*node]bool{}
	n.walk(seen, func(*node) {})
	return seen[other]
}

type info struct {
	name     string
	size     int64
	mode     fs.FileMode
	modified time.Time
}

func (n *node) info(name string) fs.FileInfo {
	return info{name: name, size: int64(len(n.data)), mode: n.mode, modified: n.modified}
}

func (i info) Name() string       { return i.name }
func (i info) Size() int64        { return i.size }
func (i info) Mode() fs.FileMode  { return i.mode }
func (i info) ModTime() time.Time { return i.modified }
func (i info) IsDir() bool        { return i.mode.IsDir() }
func (i info) Sys() any           { return nil }
