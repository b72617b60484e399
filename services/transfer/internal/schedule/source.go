package schedule

import (
	"slices"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/meter"
)

const (
	// StallAfter is the silence after which a source's chunks are asked of others.
	StallAfter = 3 * time.Second
	// horizon is how much work, in its own time, a source is given in advance.
	horizon = 100 * time.Millisecond
	// unknownLatency stands in until a source has delivered.
	unknownLatency = 250 * time.Millisecond
)

// Source is one peer that a download draws on.
type Source struct {
	relay    bool
	holds    bitset
	requests map[int]*request
	// owed is the size of all requests together.
	owed   int64
	recent meter.Meter
	// latency is the smoothed time from a request to its delivery.
	latency time.Duration
	heard   time.Time
	stalled bool
	// cursor is the chunk after the last one picked: disks like to go straight on.
	cursor int
	// redirects counts the answers "sent elsewhere" since the last delivery.
	redirects int
}

// Join adds a source that holds nothing yet. A relay is a player who is still
// downloading; what relays hold is what makes a chunk common.
func (s *Scheduler) Join(relay bool) *Source {
	source := &Source{
		relay: relay, holds: newBitset(s.count), requests: map[int]*request{},
		recent: meter.Meter{Memory: horizon}, cursor: s.random.IntN(max(s.count, 1)),
	}
	s.sources = append(s.sources, source)
	return source
}

// Leave removes a source, and opens its chunks to the others.
func (s *Scheduler) Leave(source *Source) {
	for chunk := range source.requests {
		s.Returned(source, chunk)
	}
	for chunk := 0; chunk < s.count && source.holds.size > 0; chunk++ {
		s.Holds(source, chunk, false)
	}
	s.sources = slices.DeleteFunc(s.sources, func(other *Source) bool { return other == source })
}

// Holds records whether a source can supply a chunk.
func (s *Scheduler) Holds(source *Source, chunk int, holds bool) {
	if !source.holds.set(chunk, holds) || !source.relay {
		return
	}
	s.update(chunk, func() {
		if holds {
			s.holders[chunk]++
		} else {
			s.holders[chunk]--
		}
	})
}

// Useful reports whether a source holds anything that is missing.
func (s *Scheduler) Useful(source *Source) bool {
	_, found := s.missing.firstShared(&source.holds, 0)
	return found
}

// Received records that some bytes of a chunk have come.
func (s *Scheduler) Received(from *Source, chunk int, bytes int64, now time.Time) {
	from.heard = now
	from.recent.Add(bytes, now)
	if r, found := from.requests[chunk]; found {
		if r.received == 0 {
			r.started, r.atStart = now, bytes
		}
		r.received += bytes
	}
	s.setStalled(from, false)
}

// Tick finds the sources that have fallen silent. Their requests stand, so a
// lone slow source loses nothing, but others are now asked as well.
func (s *Scheduler) Tick(now time.Time) {
	for _, source := range s.sources {
		if source.Silence(now) > StallAfter {
			s.setStalled(source, true)
		}
	}
}

func (s *Scheduler) setStalled(source *Source, stalled bool) {
	if source.stalled == stalled {
		return
	}
	source.stalled = stalled
	for chunk := range source.requests {
		s.update(chunk, func() {})
	}
}

// Silence is how long a source has owed something and sent nothing.
func (s *Source) Silence(now time.Time) time.Duration {
	if len(s.requests) == 0 && !s.stalled {
		return 0
	}
	return now.Sub(s.heard)
}

// Waiting counts the requests that a source has yet to answer.
func (s *Source) Waiting() int { return len(s.requests) }

func (s *Source) observe(latency time.Duration) {
	if s.latency == 0 {
		s.latency = latency
	}
	s.latency += (latency - s.latency) / 4
}

func (s *Source) expectedLatency() time.Duration {
	if s.latency == 0 {
		return unknownLatency
	}
	return s.latency
}
