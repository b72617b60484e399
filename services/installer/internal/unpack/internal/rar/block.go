package rar

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// ErrNotRAR means that a file is of another format.
var ErrNotRAR = errors.New("not a RAR archive")

var errZIP = fmt.Errorf("%w, but a ZIP", ErrNotRAR)

const (
	signature4 = "Rar!\x1a\x07\x00"
	signature5 = "Rar!\x1a\x07\x01\x00"
	// maxStub is how long the program in front of a self-extracting archive may be.
	maxStub = 4 << 20
)

type blockKind uint8

const (
	otherBlock blockKind = iota
	mainBlock
	fileBlock
	endBlock
)

// The compression formats, numbered as RAR4 headers do.
const (
	codec15 = 15
	codec20 = 20
	codec26 = 26
	codec29 = 29
	codec50 = 50
	codec70 = 70
)

// block is a header of either container, RAR4 or RAR5.
type block struct {
	kind     blockKind
	data     int64 // where the data after the header starts
	dataSize int64
	// modern is set by anything that RAR 3 brought, as it did the end block.
	modern bool

	isVolume bool // main: part of a set
	isLater  bool // main: known not to be the set's first
	number   int  // main: position in the set, or -1 if not stated
	isSolid  bool // main

	member    archive.Member // file
	target    string         // file
	codec     uint8          // file
	continued bool           // file: began in the previous volume
	continues bool           // file, end: goes on in the next volume
}

type blockReader func(v *volume, offset int64) (block, error)

func badHeader(v *volume, offset int64) error {
	return archive.Damaged("%s has a bad header at byte %d", v.name, offset)
}

// findStart returns a volume's main block, and the reader for those after it.
func findStart(v *volume) (block, blockReader, error) {
	head, err := v.peek(0, int(min(v.size, int64(len(signature5)))))
	if err != nil {
		return block{}, nil, err
	}
	if bytes.HasPrefix(head, []byte("PK")) {
		return block{}, nil, errZIP // which may hold a stored RAR
	}
	if main, read, err := startAt(v, 0, head); !errors.Is(err, ErrNotRAR) {
		return main, read, err
	}
	stub := make([]byte, min(v.size, maxStub))
	if err := v.readAt(stub, 0); err != nil {
		return block{}, nil, err
	}
	for offset := 0; ; offset++ {
		found := bytes.Index(stub[offset:], []byte(signature4[:6]))
		if found < 0 {
			return block{}, nil, ErrNotRAR
		}
		offset += found
		// The program holds the signature too, but no valid header after it.
		main, read, err := startAt(v, int64(offset), stub[offset:])
		if !errors.Is(err, ErrNotRAR) && !errors.Is(err, archive.ErrDamaged) {
			return main, read, err
		}
	}
}

func startAt(v *volume, offset int64, head []byte) (block, blockReader, error) {
	var read blockReader
	switch {
	case bytes.HasPrefix(head, []byte(signature5)):
		read, offset = readBlock5, offset+int64(len(signature5))
	case bytes.HasPrefix(head, []byte(signature4)):
		read, offset = readBlock4, offset+int64(len(signature4))
	default:
		return block{}, nil, ErrNotRAR
	}
	main, err := read(v, offset)
	if err == nil && main.kind != mainBlock {
		err = badHeader(v, offset)
	}
	return main, read, err
}
