package rartest

import "math/bits"

// encoder turns files into the symbols of RAR 5 compression.
type encoder struct {
	matcher
	dictionary int
	rar7       bool

	distances  [4]int
	lastLength int
	block      block
}

func (e *encoder) reset() {
	e.history, e.distances, e.lastLength = e.history[:0], [4]int{}, 0
	clear(e.places[:])
}

func (e *encoder) encode(data []byte, filter Filter) (packed []byte) {
	const blockTokens, filterLength = 50_000, 1 << 20
	first := len(e.history)
	e.history = append(e.history, data...)
	filtered := first
	for at := 0; filter != NoFilter && at < len(data); at += filterLength {
		filter.apply(e.history[first+at:][:min(filterLength, len(data)-at)], at)
	}
	for pos := first; pos < len(e.history); {
		if len(e.block.tokens) >= blockTokens {
			packed = e.block.flush(packed, false, e.rar7)
		}
		if filter != NoFilter && filtered < len(e.history) && filtered <= pos+maxLength {
			length := min(filterLength, len(e.history)-filtered)
			e.announce(filter, filtered-pos, length)
			filtered += length
			continue
		}
		for n := e.step(pos); n > 0; n, pos = n-1, pos+1 {
			e.remember(pos)
		}
	}
	return e.block.flush(packed, true, e.rar7)
}

// step encodes a byte or a match at pos, and returns its length.
func (e *encoder) step(pos int) int {
	length, distance := e.longest(pos, e.dictionary)
	old, oldLength := 0, 0
	for i, d := range e.distances {
		if d > 0 {
			if n := e.length(pos, d); n > oldLength {
				old, oldLength = i, n
			}
		}
	}
	bonus := 0
	for _, far := range [...]int{0x100, 0x2000, 0x40000} {
		if distance > far {
			bonus++
		}
	}
	switch {
	case oldLength >= max(2, length-1):
		e.oldMatch(old, oldLength)
	case length >= max(4, 2+bonus):
		e.newMatch(length-bonus, distance)
		e.lastLength = length
	default:
		e.block.symbol(mainCode, int(e.history[pos]))
		return 1
	}
	return e.lastLength
}

func (e *encoder) oldMatch(i, length int) {
	const sameMatch, oldDistance = 257, 258
	if i == 0 && length == e.lastLength {
		e.block.symbol(mainCode, sameMatch)
		return
	}
	distance := e.distances[i]
	copy(e.distances[1:], e.distances[:i])
	e.distances[0], e.lastLength = distance, length
	slot, extra, width := toSlot(length-2, 2)
	e.block.symbol(mainCode, oldDistance+i)
	e.block.symbol(repeatedCode, slot)
	e.block.bits(extra, width)
}

func (e *encoder) newMatch(length, distance int) {
	const newMatch = 262
	e.distances = [4]int{distance, e.distances[0], e.distances[1], e.distances[2]}
	slot, extra, width := toSlot(length-2, 2)
	e.block.symbol(mainCode, newMatch+slot)
	e.block.bits(extra, width)
	slot, extra, width = toSlot(distance-1, 1)
	e.block.symbol(distanceCode, slot)
	if width < 4 {
		e.block.bits(extra, width)
		return
	}
	e.block.bits(extra>>4, width-4)
	e.block.symbol(lowBitsCode, extra&15)
}

// toSlot splits value like a float with this many bits after its leading one.
func toSlot(value, precision int) (slot, extra, width int) {
	width = max(bits.Len(uint(value))-precision-1, 0)
	return width<<precision + value>>width, value & (1<<width - 1), width
}

func (e *encoder) announce(filter Filter, offset, length int) {
	const filterSymbol, threeBytes = 256, 2
	e.block.symbol(mainCode, filterSymbol)
	for _, number := range []int{offset, length} {
		e.block.bits(threeBytes, 2)
		for shift := 0; shift < 24; shift += 8 {
			e.block.bits(number>>shift&0xff, 8)
		}
	}
	e.block.bits(int(filter-Delta), 3)
	if filter == Delta {
		e.block.bits(deltaChannels-1, 5)
	}
}
