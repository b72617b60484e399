package layout

import "github.com/lanspread/lanspread/pkg/manifest"

// Match pairs our files with those of another copy that hold the same bytes.
type Match struct {
	ours, Theirs *Layout
	// files has their position for each of our files, or -1. It is nil for equal copies.
	files []int32
}

// Match finds our files in theirs, whatever they are called there.
func (l *Layout) Match(theirs *Layout) Match {
	match := Match{ours: l, Theirs: theirs}
	if theirs.Hash == l.Hash {
		return match
	}
	byContent := make(map[[manifest.HashSize]byte]int32, len(theirs.Files))
	for i, file := range theirs.Files {
		byContent[manifest.HashChunk(file.Chunks)] = int32(i)
	}
	match.files = make([]int32, len(l.Files))
	for i, file := range l.Files {
		other, found := byContent[manifest.HashChunk(file.Chunks)]
		if match.files[i] = -1; found && file.SameContent(theirs.Files[other]) {
			match.files[i] = other
		}
	}
	return match
}

// Equal reports whether the two copies are one and the same package.
func (m Match) Equal() bool { return m.files == nil }

// Shares reports whether they hold our file.
func (m Match) Shares(file int) bool { return m.Equal() || m.files[file] >= 0 }

// Number is their number for a chunk of a file that they share.
func (m Match) Number(ours int) int {
	if m.Equal() {
		return ours
	}
	file := m.ours.Chunk(ours).File
	return m.Theirs.first[m.files[file]] + ours - m.ours.first[file]
}
