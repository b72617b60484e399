package rar

import "encoding/binary"

// fields reads a header. Reading past its end gives zeros and sets short, so
// that a parser checks once, at its end.
type fields struct {
	rest  []byte
	short bool
}

func (f *fields) bytes(n uint64) []byte {
	if n > uint64(len(f.rest)) {
		f.rest, f.short = nil, true
		return nil
	}
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// fixed reads a little-endian number of n bytes.
func (f *fields) fixed(n uint64) uint64 {
	var number [8]byte
	copy(number[:], f.bytes(n))
	return binary.LittleEndian.Uint64(number[:])
}

// varint reads a RAR5 number. RAR pads some with zero groups, up to ten bytes.
func (f *fields) varint() uint64 {
	value, n := binary.Uvarint(f.rest)
	if n <= 0 {
		f.rest, f.short = nil, true
		return 0
	}
	f.rest = f.rest[n:]
	return value
}
