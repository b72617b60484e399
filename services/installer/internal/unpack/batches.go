package unpack

import (
	"runtime"
	"slices"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	// A batch is large enough that decoders seldom work in the same folder, whose
	// lock they would wait on, and small enough to share the work evenly.
	batchMembers = 512
	batchBytes   = 8 << 20

	// More decoders would only make a hard disk seek.
	maxDecoders = 4
	// dictionaryBudget is how much parallel decoders may take together.
	dictionaryBudget = 1 << 30
)

// batch is members, in order, that need no others to be decoded.
type batch struct {
	members []int
	size    int64
}

// batches splits the members that the plan needs, with the solid ones that they continue.
func (s *source) batches() []batch {
	var all []batch
	var current batch
	flush := func() {
		if len(current.members) > 0 {
			slices.Reverse(current.members)
			all, current = append(all, current), batch{}
		}
	}
	continued := false // a later member needs the last compressed one before it
	for i := len(s.Members) - 1; i >= 0; i-- {
		m := &s.Members[i]
		if s.fileOf[i] == none && (!continued || !m.Compressed) {
			continue
		}
		current.members, current.size = append(current.members, i), current.size+m.Size
		if m.Compressed {
			continued = m.Solid
		}
		if !continued && (len(current.members) >= batchMembers || current.size >= batchBytes) {
			flush()
		}
	}
	flush()
	slices.Reverse(all)
	return all
}

// everyFile is the one batch of a decoder that cannot skip.
func (s *source) everyFile() []batch {
	var all batch
	for i := range s.Members {
		if s.Members[i].Kind == archive.File {
			all.members = append(all.members, i)
		}
	}
	return []batch{all}
}

// decoderCount is how many decoders work on this many batches.
func (s *source) decoderCount(batches int) int {
	largest := int64(1)
	for i := range s.Members {
		m := &s.Members[i]
		if m.Solid {
			largest = max(largest, m.Dictionary)
		}
		largest = max(largest, min(m.Dictionary, m.Size))
	}
	return min(batches, runtime.GOMAXPROCS(0), maxDecoders, int(max(dictionaryBudget/largest, 1)))
}
