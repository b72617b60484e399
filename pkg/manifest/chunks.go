package manifest

import (
	"bytes"
	"io"

	"lukechampine.com/blake3"
)

const (
	// HashSize is the length of a BLAKE3 chunk hash.
	HashSize = 32
	// MaxChunkSize bounds the buffer that any chunk needs.
	MaxChunkSize = 4 << 20

	minChunkSize   = 64 << 10
	usualChunkSize = 1 << 20
	chunksPerFile  = 2048
	// chunksPerHugeFile is how many chunks a file has before they outgrow usualChunkSize.
	chunksPerHugeFile = 128 << 10
)

// ChunkSize follows from a file's size, so that every node cuts it alike. Small
// chunks spread fast through a room; large ones keep a huge file's manifest small.
func ChunkSize(fileSize int64) int64 {
	size := int64(minChunkSize)
	for size < usualChunkSize && size*chunksPerFile < fileSize {
		size *= 2
	}
	for size < MaxChunkSize && size*chunksPerHugeFile < fileSize {
		size *= 2
	}
	return size
}

// HashChunk returns the hash of one chunk's data.
func HashChunk(data []byte) [HashSize]byte { return blake3.Sum256(data) }

// ChunkCount is zero for an empty file.
func (f File) ChunkCount() int {
	size := ChunkSize(f.Size)
	return int((f.Size + size - 1) / size)
}

// ChunkRange locates a chunk in the file.
func (f File) ChunkRange(index int) (offset, length int64) {
	size := ChunkSize(f.Size)
	offset = int64(index) * size
	return offset, min(size, f.Size-offset)
}

// ChunkHash returns the expected hash of a chunk.
func (f File) ChunkHash(index int) [HashSize]byte {
	return [HashSize]byte(f.Chunks[index*HashSize:])
}

// SameContent reports whether two files hold the same bytes.
func (f File) SameContent(other File) bool {
	return f.Size == other.Size && bytes.Equal(f.Chunks, other.Chunks)
}

// HashFile describes the next size bytes of r as the file at path.
func HashFile(path string, size int64, r io.Reader) (File, error) {
	file := File{Path: path, Size: size}
	buffer := make([]byte, min(size, ChunkSize(size)))
	for index := range file.ChunkCount() {
		_, length := file.ChunkRange(index)
		if _, err := io.ReadFull(r, buffer[:length]); err != nil {
			return File{}, err
		}
		hash := HashChunk(buffer[:length])
		file.Chunks = append(file.Chunks, hash[:]...)
	}
	return file, nil
}
