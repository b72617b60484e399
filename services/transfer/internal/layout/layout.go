// Package layout numbers a package's chunks from zero, file after file in the
// manifest's order. Peers name chunks by these numbers.
package layout

import (
	"sort"

	"github.com/lanspread/lanspread/pkg/manifest"
)

// Layout is a checked manifest with its chunks numbered. It never changes.
type Layout struct {
	*manifest.Manifest
	// Hash is the manifest's hash.
	Hash string
	// first has the number of each file's first chunk, and then the count of all.
	first []int
}

// Chunk locates one chunk.
type Chunk struct {
	// File is a position in the manifest's files.
	File           int
	Offset, Length int64
	Hash           [manifest.HashSize]byte
}

// New numbers the chunks of a checked manifest.
func New(m *manifest.Manifest) *Layout {
	first := make([]int, len(m.Files)+1)
	for i, file := range m.Files {
		first[i+1] = first[i] + file.ChunkCount()
	}
	return &Layout{Manifest: m, Hash: m.Hash(), first: first}
}

// Count is the number of chunks.
func (l *Layout) Count() int { return l.first[len(l.Files)] }

// Span gives the numbers of a file's chunks, from first to just before end.
func (l *Layout) Span(file int) (first, end int) { return l.first[file], l.first[file+1] }

// Chunk locates a chunk whose number is below Count.
func (l *Layout) Chunk(number int) Chunk {
	file := sort.SearchInts(l.first, number+1) - 1
	index := number - l.first[file]
	offset, length := l.Files[file].ChunkRange(index)
	return Chunk{file, offset, length, l.Files[file].ChunkHash(index)}
}

// Length is the size of a chunk whose number is below Count.
func (l *Layout) Length(number int) int64 { return l.Chunk(number).Length }
