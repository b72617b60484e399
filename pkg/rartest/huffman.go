package rartest

import (
	"cmp"
	"slices"
)

const maxWordBits = 15

// code is a canonical Huffman code.
type code struct {
	lengths []uint8
	words   []uint32
}

func makeCode(counts []int) code {
	c := code{lengths: wordLengths(counts), words: make([]uint32, len(counts))}
	for slices.Max(c.lengths) > maxWordBits {
		// Flatter counts give a flatter tree.
		for i := range counts {
			counts[i] = (counts[i] + 1) / 2
		}
		c.lengths = wordLengths(counts)
	}
	var next uint32
	for length := uint8(1); length <= maxWordBits; length, next = length+1, next<<1 {
		for symbol, own := range c.lengths {
			if own == length {
				c.words[symbol] = next
				next++
			}
		}
	}
	return c
}

func wordLengths(counts []int) []uint8 {
	type subtree struct {
		count   int
		symbols []int
	}
	lighter := func(a, b subtree) int { return cmp.Compare(a.count, b.count) }
	var trees []subtree
	for symbol, count := range counts {
		if count > 0 {
			trees = append(trees, subtree{count, []int{symbol}})
		}
	}
	lengths := make([]uint8, len(counts))
	if len(trees) == 1 {
		lengths[trees[0].symbols[0]] = 1
	}
	slices.SortStableFunc(trees, lighter)
	for len(trees) > 1 {
		joined := subtree{trees[0].count + trees[1].count, append(trees[0].symbols, trees[1].symbols...)}
		for _, symbol := range joined.symbols {
			lengths[symbol]++
		}
		place, _ := slices.BinarySearchFunc(trees[2:], joined, lighter)
		trees = slices.Insert(trees[2:], place, joined)
	}
	return lengths
}
