package rartest

import (
	"encoding/binary"
	"math/bits"
)

const (
	hashBits  = 17
	ways      = 4 // earlier places that are remembered for each hash
	maxLength = 4097
)

// matcher finds repeats in history, greedily.
type matcher struct {
	history []byte
	places  [1 << hashBits][ways]int32 // positions plus one, the newest first
}

func (m *matcher) bucket(pos int) *[ways]int32 {
	return &m.places[binary.LittleEndian.Uint32(m.history[pos:])*2654435761>>(32-hashBits)]
}

func (m *matcher) remember(pos int) {
	if pos+4 <= len(m.history) {
		b := m.bucket(pos)
		*b = [ways]int32{int32(pos + 1), b[0], b[1], b[2]}
	}
}

// longest returns the best match at pos that is at most reach bytes back.
func (m *matcher) longest(pos, reach int) (length, distance int) {
	if pos+4 > len(m.history) {
		return 0, 0
	}
	for _, place := range m.bucket(pos) {
		back := pos - int(place-1)
		if place == 0 || back > reach {
			break
		}
		if n := m.length(pos, back); n > length {
			length, distance = n, back
		}
	}
	return length, distance
}

func (m *matcher) length(pos, distance int) (n int) {
	a := m.history[pos:min(pos+maxLength, len(m.history))]
	b := m.history[pos-distance:]
	for ; n+8 <= len(a); n += 8 {
		if diff := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); diff != 0 {
			return n + bits.TrailingZeros64(diff)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
