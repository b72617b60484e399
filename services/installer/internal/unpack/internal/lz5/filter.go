package lz5

import (
	"encoding/binary"
	"slices"
)

const (
	filterDelta     = iota // tables and sound: channels apart, each as differences
	filterCall             // x86 CALL targets made absolute
	filterCallsJump        // x86 CALL and JMP
	filterARM              // ARM BL
)

// filter undoes a change that made a stretch of the file compress better.
type filter struct {
	start    int64 // in the file
	length   int
	kind     int
	channels int
}

// apply may change data, and may return scratch.
func (f filter) apply(data []byte, scratch *[]byte) []byte {
	switch f.kind {
	case filterDelta:
		*scratch = slices.Grow((*scratch)[:0], len(data))[:len(data)]
		undoDelta(*scratch, data, f.channels)
		return *scratch
	case filterCall:
		undoX86(data, uint32(f.start), 0xff)
	case filterCallsJump:
		undoX86(data, uint32(f.start), 0xfe)
	case filterARM:
		undoARM(data, uint32(f.start))
	}
	return data
}

func undoDelta(to, from []byte, channels int) {
	next := 0
	for channel := range channels {
		var value byte
		for i := channel; i < len(to); i += channels {
			value -= from[next]
			to[i] = value
			next++
		}
	}
}

func undoX86(data []byte, start uint32, opcodeMask byte) {
	const call, span = 0xe8, 1 << 24
	for i := 0; i+4 < len(data); i++ {
		if data[i]&opcodeMask != call {
			continue
		}
		operand := data[i+1 : i+5]
		here := int32((start + uint32(i) + 1) % span)
		switch target := int32(binary.LittleEndian.Uint32(operand)); {
		case target < 0 && target+here >= 0:
			binary.LittleEndian.PutUint32(operand, uint32(target+span))
		case target >= 0 && target < span:
			binary.LittleEndian.PutUint32(operand, uint32(target-here))
		}
		i += 4
	}
}

func undoARM(data []byte, start uint32) {
	const branchAndLink = 0xeb
	for i := 0; i+4 <= len(data); i += 4 {
		if data[i+3] == branchAndLink {
			target := binary.LittleEndian.Uint32(data[i:]) - (start+uint32(i))/4
			binary.LittleEndian.PutUint32(data[i:], target&0xffffff|branchAndLink<<24)
		}
	}
}
