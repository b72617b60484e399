package rartest

import (
	"encoding/binary"
	"slices"
)

// Filter is a change that RAR makes to data before it compresses it.
type Filter int

// The filters of RAR 5.
const (
	NoFilter Filter = iota
	Delta
	Calls
	CallsAndJumps
	ARM
)

const deltaChannels = 3

// apply changes data, which lies at start in its file.
func (f Filter) apply(data []byte, start int) {
	switch f {
	case Delta:
		original, next := slices.Clone(data), 0
		for channel := range deltaChannels {
			var previous byte
			for i := channel; i < len(data); i, next = i+deltaChannels, next+1 {
				data[next], previous = previous-original[i], original[i]
			}
		}
	case Calls, CallsAndJumps:
		for i := 0; i+4 < len(data); i++ {
			if data[i] == 0xe8 || data[i] == 0xe9 && f == CallsAndJumps {
				makeAbsolute(data[i+1:], start+i+1)
				i += 4
			}
		}
	case ARM:
		for i := 0; i+4 <= len(data); i += 4 {
			if word := binary.LittleEndian.Uint32(data[i:]); word>>24 == 0xeb {
				binary.LittleEndian.PutUint32(data[i:], (word+uint32(start+i)/4)&0xffffff|0xeb<<24)
			}
		}
	}
}

func makeAbsolute(operand []byte, position int) {
	const span = 1 << 24
	here, relative := position%span, int(int32(binary.LittleEndian.Uint32(operand)))
	switch {
	case relative < -here || relative >= span:
	case relative < span-here:
		binary.LittleEndian.PutUint32(operand, uint32(relative+here))
	default:
		binary.LittleEndian.PutUint32(operand, uint32(relative-span))
	}
}
