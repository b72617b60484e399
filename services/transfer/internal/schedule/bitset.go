package schedule

import "math/bits"

// bitset is a set of chunk numbers that knows its size.
type bitset struct {
	words []uint64
	size  int
}

func newBitset(chunks int) bitset { return bitset{words: make([]uint64, (chunks+63)/64)} }

func (b *bitset) has(n int) bool { return b.words[n/64]>>(n%64)&1 != 0 }

// set puts n in or out, and reports whether that changed anything.
func (b *bitset) set(n int, in bool) bool {
	if b.has(n) == in {
		return false
	}
	b.words[n/64] ^= 1 << (n % 64)
	if in {
		b.size++
	} else {
		b.size--
	}
	return true
}

// firstShared returns the first member of both sets at or after from, wrapping
// round at the end.
func (b *bitset) firstShared(other *bitset, from int) (int, bool) {
	if b.size == 0 || other.size == 0 {
		return 0, false
	}
	word, mask := from/64, ^uint64(0)<<(from%64)
	for range len(b.words) + 1 {
		if shared := b.words[word] & other.words[word] & mask; shared != 0 {
			return word*64 + bits.TrailingZeros64(shared), true
		}
		if word, mask = word+1, ^uint64(0); word == len(b.words) {
			word = 0
		}
	}
	return 0, false
}
