// Package schedule decides which chunk is asked of which source, and which
// waiting request a source answers next. It does no I/O and reads no clock, so
// a whole room can be simulated. Nothing in it is safe for concurrent use.
package schedule

import (
	"math/rand/v2"
	"slices"
	"time"
)

// A chunk's rarity: no other player is known to hold it; the same, but a seed
// has sent it to one; and then one step more for each relay that holds it.
const (
	unseen = iota
	underWay
	rarities = 10
)

// Scheduler is the plan of one download.
type Scheduler struct {
	count  int
	length func(chunk int) int64
	random *rand.Rand

	missing bitset
	// open holds, by rarity, the missing chunks that no working source is asked for.
	open    [rarities]bitset
	holders []uint16
	sent    bitset
	asked   map[int][]*request
	sources []*Source
}

// New plans a download of count chunks, all of them missing. Equal seeds give
// equal plans.
func New(count int, length func(chunk int) int64, seed uint64) *Scheduler {
	s := &Scheduler{
		count: count, length: length, random: rand.New(rand.NewPCG(seed, 0)),
		missing: newBitset(count), sent: newBitset(count), holders: make([]uint16, count), asked: map[int][]*request{},
	}
	for rarity := range s.open {
		s.open[rarity] = newBitset(count)
	}
	for chunk := range count {
		s.missing.set(chunk, true)
		s.open[unseen].set(chunk, true)
	}
	return s
}

// Missing counts the chunks that are still needed.
func (s *Scheduler) Missing() int { return s.missing.size }

// Needs reports whether a chunk is missing.
func (s *Scheduler) Needs(chunk int) bool { return s.missing.has(chunk) }

// Keep records a chunk that was on disk already.
func (s *Scheduler) Keep(chunk int) {
	s.update(chunk, func() { s.missing.set(chunk, false) })
}

// Delivered records a verified chunk, and returns the other sources that were
// asked for it and should be told not to bother.
func (s *Scheduler) Delivered(from *Source, chunk int, now time.Time) (others []*Source) {
	from.redirects = 0
	s.Keep(chunk)
	for _, r := range slices.Clone(s.asked[chunk]) {
		if r.source == from {
			from.observe(now.Sub(r.made))
		} else {
			// Losing a race shows that it takes at least this long.
			r.source.observe(max(r.source.latency, now.Sub(r.made)))
			others = append(others, r.source)
		}
		s.Returned(r.source, chunk)
	}
	return others
}

// Returned forgets a request that will not be answered.
func (s *Scheduler) Returned(from *Source, chunk int) {
	r, found := from.requests[chunk]
	if !found {
		return
	}
	delete(from.requests, chunk)
	from.owed -= r.length
	s.update(chunk, func() {
		if s.asked[chunk] = slices.DeleteFunc(s.asked[chunk], func(other *request) bool { return other == r }); len(s.asked[chunk]) == 0 {
			delete(s.asked, chunk)
		}
	})
}

// SentElsewhere records a seed's answer to a request for an unsent chunk: it has
// gone to another player, so it will turn up at a relay. It reports false if the
// request did not allow that answer.
func (s *Scheduler) SentElsewhere(from *Source, chunk int) bool {
	if r, found := from.requests[chunk]; !found || !r.ifUnsent {
		return false
	}
	from.redirects++
	from.cursor = s.random.IntN(s.count)
	s.update(chunk, func() { s.sent.set(chunk, true) })
	s.Returned(from, chunk)
	return true
}

// update keeps open right across any change to what is known of a chunk.
func (s *Scheduler) update(chunk int, change func()) {
	s.open[s.rarity(chunk)].set(chunk, false)
	change()
	promised := slices.ContainsFunc(s.asked[chunk], func(r *request) bool { return !r.source.stalled })
	s.open[s.rarity(chunk)].set(chunk, s.missing.has(chunk) && !promised)
}

func (s *Scheduler) rarity(chunk int) int {
	if s.holders[chunk] == 0 && !s.sent.has(chunk) {
		return unseen
	}
	return min(underWay+int(s.holders[chunk]), rarities-1)
}
