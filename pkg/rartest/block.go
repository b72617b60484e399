package rartest

// The Huffman codes of a block, and plain bits.
const (
	mainCode = iota
	distanceCode
	lowBitsCode
	repeatedCode
	plainBits
)

type token struct {
	value       uint32
	code, width uint8
}

// block gathers symbols until their codes can be made.
type block struct{ tokens []token }

func (b *block) symbol(code uint8, symbol int) {
	b.tokens = append(b.tokens, token{code: code, value: uint32(symbol)})
}

func (b *block) bits(value, width int) {
	if width > 0 {
		b.tokens = append(b.tokens, token{code: plainBits, value: uint32(value), width: uint8(width)})
	}
}

// flush appends the block to packed.
func (b *block) flush(packed []byte, last, rar7 bool) []byte {
	sizes := []int{306, 64, 16, 44}
	if rar7 {
		sizes[distanceCode] = 80
	}
	codes := b.makeCodes(sizes...)
	var w bitWriter
	writeLengths(&w, codes)
	b.write(&w, codes)

	const hasCodes, threeSizeBytes = 0x80, 2 << 3
	flags := hasCodes | threeSizeBytes | byte(flag(last, 0x40)) | (w.count+7)%8
	w.write(0, (8-w.count)%8)
	size := []byte{byte(len(w.data)), byte(len(w.data) >> 8), byte(len(w.data) >> 16)}
	packed = append(append(packed, flags, 0x5a^flags^size[0]^size[1]^size[2]), size...)
	b.tokens = b.tokens[:0]
	return append(packed, w.data...)
}

func (b *block) makeCodes(sizes ...int) (codes []code) {
	var counts [plainBits][306]int
	for _, t := range b.tokens {
		if t.code != plainBits {
			counts[t.code][t.value]++
		}
	}
	for i, size := range sizes {
		codes = append(codes, makeCode(counts[i][:size]))
	}
	return codes
}

func (b *block) write(w *bitWriter, codes []code) {
	for _, t := range b.tokens {
		if t.code == plainBits {
			w.write(t.value, t.width)
		} else {
			w.write(codes[t.code].words[t.value], codes[t.code].lengths[t.value])
		}
	}
}

// writeLengths writes the codes' word lengths, with runs, in a code of their own.
func writeLengths(w *bitWriter, codes []code) {
	var lengths []uint8
	for _, c := range codes {
		lengths = append(lengths, c.lengths...)
	}
	var b block
	for i := 0; i < len(lengths); {
		run := 1
		for i+run < len(lengths) && lengths[i+run] == lengths[i] && run < 138 {
			run++
		}
		symbol := 16 // repeats the last length, and 18 a zero
		if lengths[i] == 0 {
			symbol = 18
		}
		switch {
		case run < 3, lengths[i] != 0 && (i == 0 || lengths[i-1] != lengths[i]):
			b.symbol(0, int(lengths[i]))
			run = 1
		case run < 11:
			b.symbol(0, symbol)
			b.bits(run-3, 3)
		default:
			b.symbol(0, symbol+1)
			b.bits(run-11, 7)
		}
		i += run
	}
	own := b.makeCodes(20)
	for _, length := range own[0].lengths {
		if w.write(uint32(length), 4); length == 15 {
			w.write(0, 4) // otherwise 15 starts a run of zeros
		}
	}
	b.write(w, own)
}

type bitWriter struct {
	data    []byte
	pending uint64
	count   uint8 // of the bits in pending, always under 8 between calls
}

func (w *bitWriter) write(value uint32, width uint8) {
	w.pending = w.pending<<width | uint64(value)
	for w.count += width; w.count >= 8; w.count -= 8 {
		w.data = append(w.data, byte(w.pending>>(w.count-8)))
	}
}
