package lz5

// stop is why decodeSymbols returned.
type stop uint8

const (
	atLimit stop = iota // of the window or the block
	filterSymbol
	badSymbol
)

// The symbols of the main code that follow the 256 bytes.
const (
	symbolFilter      = 256
	symbolSameMatch   = 257 // the last distance and length again
	symbolOldDistance = 258 // and the next three: one of the last four distances
	symbolNewMatch    = 262 // and the rest: a length, then a distance
)

// slot is a range of lengths or distances, and the extra bits that pick one.
type slot struct {
	base int
	bits uint
}

var lengthSlots, distanceSlots = makeSlots()

func makeSlots() (lengths [64]slot, distances [128]slot) {
	next := 2
	for i := range repeatedSymbols {
		lengths[i] = slot{base: next, bits: uint(max(i/4-1, 0))}
		next += 1 << lengths[i].bits
	}
	next = 1
	for i := range distanceSymbols7 {
		distances[i] = slot{base: next, bits: uint(max(i/2-1, 0))}
		next += 1 << distances[i].bits
	}
	return lengths, distances
}

// decodeSymbols fills the window up to limit, or one match past it. Nearly all
// the time is spent here, which is why it is one function that works on locals.
//
//nolint:gocognit // A call for each symbol would slow it.
func (d *Decoder) decodeSymbols(b *block, limit int) stop {
	data, at, end := b.data, b.pos, b.end
	window, pos := d.window, d.pos
	result := atLimit
	for pos < limit && at < end {
		bits := peek(data, at)
		entry := d.main.lookup(bits)
		at += entry & 15
		if entry < symbolFilter<<4 {
			window[pos] = byte(entry >> 4)
			pos++
			continue
		}
		bits <<= entry & 15

		var length, distance int
		switch symbol := entry >> 4; {
		case symbol >= symbolNewMatch:
			s := lengthSlots[(symbol-symbolNewMatch)&63]
			length = s.base + top(bits, s.bits)
			entry = d.distance.lookup(bits << (s.bits & 63))
			at += s.bits + entry&15
			if symbol == noSymbol || entry == noSymbol<<4 {
				return badSymbol
			}
			s, bits = distanceSlots[entry>>4&127], peek(data, at)
			if s.bits < 4 {
				distance = s.base + top(bits, s.bits)
				at += s.bits
			} else {
				high := s.bits - 4
				if entry = d.lowBits.lookup(bits << (high & 63)); entry == noSymbol<<4 {
					return badSymbol
				}
				distance = s.base + top(bits, high)<<4 + int(entry>>4)
				at += high + entry&15
				// A far match only pays if it is longer, so the lengths start higher.
				length += above(distance, 0x100) + above(distance, 0x2000) + above(distance, 0x40000)
			}
			d.distances[3], d.distances[2], d.distances[1], d.distances[0] = d.distances[2], d.distances[1], d.distances[0], distance
		case symbol >= symbolOldDistance:
			i := (symbol - symbolOldDistance) & 3
			for distance = d.distances[i]; i > 0; i-- {
				d.distances[i] = d.distances[i-1]
			}
			d.distances[0] = distance
			if entry = d.repeated.lookup(bits); entry == noSymbol<<4 {
				return badSymbol
			}
			s := lengthSlots[entry>>4&63]
			length = s.base + top(bits<<(entry&15), s.bits)
			at += entry&15 + s.bits
		case symbol == symbolSameMatch:
			if length, distance = d.lastLength, d.distances[0]; length == 0 {
				continue
			}
		default:
			result, limit = filterSymbol, 0
			continue
		}
		d.lastLength = length

		if from := pos - distance; from >= 0 && distance >= wide && length <= 4*wide {
			for i := 0; i < length; i += wide {
				*(*[wide]byte)(window[pos+i : pos+i+wide]) = *(*[wide]byte)(window[from+i : from+i+wide])
			}
		} else if !d.copyMatch(pos, distance, length) {
			return badSymbol
		}
		pos += length
	}
	b.pos, d.pos = at, pos
	return result
}

// wide is the width of the fixed copies that make up a short match.
const wide = 16

// above is 1 if a > b, and otherwise 0, without a branch to mispredict.
func above(a, b int) int { return int(uint(b-a) >> 63) }

// copyMatch copies any match, and reports whether it starts in decoded data.
func (d *Decoder) copyMatch(pos, distance, length int) bool {
	to := d.window[pos : pos+length]
	from := pos - distance
	if distance == 0 || from < 0 && (d.lapEnd == 0 || distance > d.dictionary) {
		return false
	}
	if from < 0 {
		n := copy(to, d.window[d.lapEnd+from:d.lapEnd])
		to, pos, from = to[n:], pos+n, 0
	}
	// A match that overlaps itself repeats its start, so each copy doubles.
	for len(to) > 0 {
		n := copy(to, d.window[from:pos])
		to, pos = to[n:], pos+n
	}
	return true
}
