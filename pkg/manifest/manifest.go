// Package manifest describes a game's package by content: its files, their
// sizes and the hash of every chunk.
package manifest

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"lukechampine.com/blake3"
)

// Manifest lists a package. It holds files only: empty folders are not carried.
type Manifest struct {
	ID string `json:"id"`
	// Version is YYYYMMDD, or empty when version.ini holds no date.
	Version string `json:"version"`
	// Program is the path inside the install that starts a game without scripts.
	Program string `json:"program,omitempty"`
	// Files are sorted by path, byte by byte.
	Files []File `json:"files"`
}

// File is one file of a package.
type File struct {
	// Path is relative to the game's folder, with forward slashes.
	Path string `json:"path"`
	Size int64  `json:"size"`
	// Chunks holds the hashes of all chunks, end to end.
	Chunks []byte `json:"chunks"`
}

// Size is the sum of all files.
func (m *Manifest) Size() (total int64) {
	for _, file := range m.Files {
		total += file.Size
	}
	return total
}

// Sort puts the files in their one valid order.
func (m *Manifest) Sort() {
	slices.SortFunc(m.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
}

// Index returns the position of the file with exactly this path.
func (m *Manifest) Index(path string) (int, bool) {
	return slices.BinarySearchFunc(m.Files, path, func(file File, path string) int { return strings.Compare(file.Path, path) })
}

// Hash names the content: equal hashes mean equal packages.
func (m *Manifest) Hash() string {
	hasher := blake3.New(HashSize, nil)
	var record []byte
	for _, text := range []string{"lanspread manifest 1", m.ID, m.Version, m.Program} {
		record = appendText(record, text)
	}
	_, _ = hasher.Write(record) // Hashers never fail.
	for _, file := range m.Files {
		record = binary.BigEndian.AppendUint64(appendText(record[:0], file.Path), uint64(file.Size))
		record = append(record, file.Chunks...)
		_, _ = hasher.Write(record)
	}
	return hex.EncodeToString(hasher.Sum(nil))
}

func appendText(record []byte, text string) []byte {
	return append(binary.BigEndian.AppendUint64(record, uint64(len(text))), text...)
}
