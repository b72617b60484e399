// Package blake2sp is the checksum that RAR offers beside CRC-32: eight
// BLAKE2s leaves that take 64-byte blocks in turn, and one root. The BLAKE2s of
// golang.org/x/crypto has no tree mode.
package blake2sp

import "encoding/binary"

const (
	blockSize = 64
	leaves    = 8
	size      = 32
)

// Hash is a checksum in the making.
type Hash struct {
	leaves  [leaves]node
	written uint64
}

// New returns the checksum of no bytes.
func New() *Hash {
	h := new(Hash)
	for i := range h.leaves {
		h.leaves[i] = newNode(uint32(i), 0)
	}
	return h
}

// Write adds p, and never fails.
func (h *Hash) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), blockSize-int(h.written%blockSize))
		h.leaves[h.written/blockSize%leaves].write(rest[:n])
		rest, h.written = rest[n:], h.written+uint64(n)
	}
	return len(p), nil
}

// Sum returns the checksum of what was written.
func (h *Hash) Sum() [size]byte {
	root := newNode(0, 1)
	for i, leaf := range h.leaves {
		sum := leaf.finish(i == leaves-1)
		root.write(sum[:])
	}
	return root.finish(true)
}

type node struct {
	state  [8]uint32
	block  [blockSize]byte // held back, because the last block is marked
	filled int
	count  uint64
}

func newNode(offset, depth uint32) node {
	const treeDepth = 2
	n := node{state: initial}
	n.state[0] ^= size | leaves<<16 | treeDepth<<24
	n.state[2] ^= offset
	n.state[3] ^= depth<<16 | size<<24
	return n
}

// write takes bytes that lie within one block.
func (n *node) write(p []byte) {
	if n.filled == blockSize {
		n.compress(0, 0)
		n.filled = 0
	}
	n.filled += copy(n.block[n.filled:], p)
	n.count += uint64(len(p))
}

func (n *node) finish(lastOfLevel bool) (sum [size]byte) {
	clear(n.block[n.filled:])
	var lastNode uint32
	if lastOfLevel {
		lastNode = ^uint32(0)
	}
	n.compress(^uint32(0), lastNode)
	for i, word := range n.state {
		binary.LittleEndian.PutUint32(sum[4*i:], word)
	}
	return sum
}
