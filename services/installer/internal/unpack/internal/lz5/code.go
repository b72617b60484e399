package lz5

const (
	maxCodeBits = 15
	quickBits   = 11

	mainSymbols      = 306
	distanceSymbols5 = 64
	distanceSymbols7 = 80
	lowBitsSymbols   = 16
	repeatedSymbols  = 44
	lengthSymbols    = 20

	// noSymbol is what bits decode to that are no code word.
	noSymbol = 0xfff
)

// code is a canonical Huffman code. Its entries are a symbol shifted left by
// four, plus the length of its word.
type code struct {
	quick [1 << quickBits]uint16 // 0 where the word is longer

	ends    [maxCodeBits + 1]uint32 // for each length, the first word after it, left-aligned
	firsts  [maxCodeBits + 1]uint16 // for each length, its start in symbols
	symbols [mainSymbols]uint16
}

// build reports whether lengths are those of a prefix code.
func (c *code) build(lengths []byte) bool {
	var counts [maxCodeBits + 1]uint16
	for _, n := range lengths {
		counts[n]++
	}
	counts[0] = 0
	for n := 1; n <= maxCodeBits; n++ {
		c.ends[n] = c.ends[n-1] + uint32(counts[n])<<(maxCodeBits-n)
		c.firsts[n] = c.firsts[n-1] + counts[n-1]
	}
	if c.ends[maxCodeBits] > 1<<maxCodeBits {
		return false
	}
	next := c.firsts
	for symbol, n := range lengths {
		if n > 0 {
			c.symbols[next[n]] = uint16(symbol)
			next[n]++
		}
	}
	rest := c.quick[:]
	for _, symbol := range c.symbols[:next[quickBits]] {
		n := lengths[symbol]
		words := rest[:1<<(quickBits-n)]
		for i := range words {
			words[i] = symbol<<4 | uint16(n)
		}
		rest = rest[len(words):]
	}
	clear(rest)
	return true
}

// lookup returns the entry of the word at the top of bits.
func (c *code) lookup(bits uint64) uint {
	if entry := c.quick[bits>>(64-quickBits)]; entry != 0 {
		return uint(entry)
	}
	return c.lookupLong(bits)
}

func (c *code) lookupLong(bits uint64) uint {
	word := uint32(bits >> (64 - maxCodeBits))
	for n := uint(quickBits + 1); n <= maxCodeBits; n++ {
		if word < c.ends[n] {
			return uint(c.symbols[uint32(c.firsts[n])+(word-c.ends[n-1])>>(maxCodeBits-n)])<<4 | n
		}
	}
	return noSymbol << 4
}

// readCodes reads the four codes at the start of a block, and reports whether they are valid.
func (d *Decoder) readCodes(b *block, rar7 bool) bool {
	distances := distanceSymbols5
	if rar7 {
		distances = distanceSymbols7
	}
	var all [mainSymbols + distanceSymbols7 + lowBitsSymbols + repeatedSymbols]byte
	lengths := all[:mainSymbols+distances+lowBitsSymbols+repeatedSymbols]
	return readLengths(b, lengths) &&
		d.main.build(lengths[:mainSymbols]) &&
		d.distance.build(lengths[mainSymbols:][:distances]) &&
		d.lowBits.build(lengths[mainSymbols+distances:][:lowBitsSymbols]) &&
		d.repeated.build(lengths[mainSymbols+distances+lowBitsSymbols:])
}

// readLengths reads word lengths, which are packed with a code of their own.
func readLengths(b *block, lengths []byte) bool {
	var own [lengthSymbols]byte
	for i := 0; i < len(own); i++ {
		own[i] = byte(b.take(4))
		if own[i] == 15 {
			if zeros := b.take(4); zeros > 0 {
				own[i] = 0
				i += zeros + 1
			}
		}
	}
	var c code
	if !c.build(own[:]) {
		return false
	}
	for i := 0; i < len(lengths) && b.pos <= b.end; {
		entry := c.lookup(peek(b.data, b.pos))
		b.pos += entry & 15
		symbol, count := entry>>4, 1
		length := byte(symbol)
		switch {
		case symbol == noSymbol, i == 0 && (symbol == 16 || symbol == 17):
			return false
		case symbol == 16:
			length, count = lengths[i-1], 3+b.take(3)
		case symbol == 17:
			length, count = lengths[i-1], 11+b.take(7)
		case symbol == 18:
			length, count = 0, 3+b.take(3)
		case symbol == 19:
			length, count = 0, 11+b.take(7)
		}
		for ; count > 0 && i < len(lengths); i, count = i+1, count-1 {
			lengths[i] = length
		}
	}
	return b.pos <= b.end
}
