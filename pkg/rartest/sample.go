package rartest

import (
	"encoding/binary"
	"math/rand/v2"
)

// Sample returns size bytes, the same for the same seed, that compress to about
// half as a game's files do: stretches of text, tables, noise and repeats.
func Sample(seed uint64, size int) []byte {
	r := rand.New(rand.NewPCG(seed, 0))
	words := make([][]byte, min(size/16, 4000)+1)
	for i := range words {
		for range 2 + r.IntN(9) {
			words[i] = append(words[i], 'a'+byte(r.IntN(1+r.IntN(26))))
		}
	}
	data := make([]byte, 0, size+32)
	for len(data) < size {
		end := min(len(data)+1+r.IntN(16<<10), size)
		switch kind := r.IntN(10); {
		case kind < 4:
			for len(data) < end {
				data = append(append(data, words[r.IntN(1+r.IntN(len(words)))]...), ' ')
			}
		case kind < 7:
			for value := r.Uint64(); len(data) < end; value += r.Uint64N(300) + r.Uint64N(3)<<40 {
				data = binary.LittleEndian.AppendUint64(data, value)
			}
		case kind < 9 || len(data) == 0:
			for len(data) < end {
				data = binary.LittleEndian.AppendUint64(data, r.Uint64())
			}
		default:
			from := len(data) - 1 - r.IntN(min(len(data), 4<<20))
			data = append(data, data[from:min(from+end-len(data), len(data))]...)
		}
	}
	return data[:size]
}
