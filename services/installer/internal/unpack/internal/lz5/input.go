package lz5

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	inputSize = 512 << 10
	// padding lets a symbol be read before it is known to end inside its block.
	padding = 32
)

// block is a run of bits, most significant first.
type block struct {
	data     []byte
	pos, end uint
	hasCodes bool
	last     bool
}

// peek returns at least 57 bits from pos, at the top of the result.
func peek(data []byte, pos uint) uint64 {
	i := pos >> 3
	return binary.BigEndian.Uint64(data[i:i+8:i+8]) << (pos & 7)
}

// top returns the highest n bits, where n may be 0.
func top(bits uint64, n uint) int { return int(bits >> 1 >> ((63 - n) & 63)) }

// take reads n bits. Past the end of the block it gives zeros, and pos shows it.
func (b *block) take(n uint) int {
	if b.pos > b.end {
		return 0
	}
	value := top(peek(b.data, b.pos), n)
	b.pos += n
	return value
}

// input cuts packed data into blocks.
type input struct {
	r          io.Reader
	buffer     []byte
	start, end int
}

func (in *input) reset(r io.Reader) { in.r, in.start, in.end = r, 0, 0 }

// next consumes n bytes, and returns them with padding after them.
func (in *input) next(n int) ([]byte, error) {
	if have := in.end - in.start; have < n {
		rest := in.buffer[in.start:in.end]
		if len(in.buffer) < n+padding {
			in.buffer = make([]byte, max(n+n/4, inputSize)+padding)
		}
		copy(in.buffer, rest)
		got, err := io.ReadAtLeast(in.r, in.buffer[have:len(in.buffer)-padding], n-have)
		in.start, in.end = 0, have+got
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = archive.ErrShort
		}
		if err != nil {
			return nil, err
		}
	}
	in.start += n
	return in.buffer[in.start-n : in.start+padding], nil
}

func (in *input) nextBlock() (block, error) {
	head, err := in.next(2)
	if err != nil {
		return block{}, err
	}
	flags, check := head[0], head[1]^head[0]
	sizeBytes := int(flags>>3&3) + 1
	if head, err = in.next(sizeBytes); err != nil {
		return block{}, err
	}
	size := 0
	for i, b := range head[:sizeBytes] {
		size |= int(b) << (8 * i)
		check ^= b
	}
	if check != 0x5a || sizeBytes > 3 {
		return block{}, errBadData
	}
	b := block{hasCodes: flags&0x80 != 0, last: flags&0x40 != 0}
	if size > 0 {
		b.end = uint(size-1)*8 + uint(flags&7) + 1
	}
	b.data, err = in.next(size)
	return b, err
}
