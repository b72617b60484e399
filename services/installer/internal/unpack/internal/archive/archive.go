// Package archive is what the archive formats have in common. A format only
// lists members and decodes their bytes: it trusts no name, checks no checksum
// and writes no file.
package archive

import (
	"context"
	"io"
)

// Kind is what a member stands for.
type Kind uint8

// The kinds of member. Only a File or a Superseded one has content.
const (
	File       Kind = iota
	Folder          // a folder, which may be empty
	Symlink         // a symbolic link or junction; its target is relative to its folder
	HardLink        // a second name of an earlier member
	Copy            // a copy of an earlier member
	Superseded      // an older version of a file
)

// Member is one entry of an archive. There may be millions, so it is kept small.
type Member struct {
	Name     string // as stored, in UTF-8
	Size     int64
	Modified Time
	// Dictionary is the memory that decoding needs.
	Dictionary int64

	BLAKE2 *[32]byte // BLAKE2sp of the content, or nil
	CRC    uint32
	HasCRC bool

	Kind       Kind
	ReadOnly   bool
	Executable bool
	Compressed bool
	// Solid means that decoding continues from the last compressed member.
	Solid bool
}

// Listing is an archive whose headers have been read. It holds no file open.
type Listing struct {
	Members []Member
	Targets map[int]string // of the members that are links or copies
	// NewDecoder may be called many times, for decoders that run in parallel.
	NewDecoder func() Decoder
	// Unsupported says why the decoder cannot read some member, or is nil.
	Unsupported error
	IsRAR       bool
}

// Decoder decodes members, one call at a time.
type Decoder interface {
	// Decode writes the content of the members with these ascending indexes to
	// w, exactly Size bytes of each. A solid member needs all that it continues.
	Decode(ctx context.Context, members []int, w io.Writer) error
	io.Closer
}
