package schedule

import (
	"math"
	"slices"
	"time"
)

const (
	// minRequests keeps a source busy while its last answer travels.
	minRequests = 2
	// MaxRequests bounds what one source is asked for at a time.
	MaxRequests = 512
	// maxRedirects ends a search for unsent chunks at a seed that has few left.
	maxRedirects = 32
	// rescueMargin keeps two fast sources from racing over every last chunk.
	rescueMargin = 20 * time.Millisecond
)

// Pick is a request to make.
type Pick struct {
	Chunk int
	// IfUnsent lets a seed decline a chunk that it has sent to another player.
	IfUnsent bool
}

type request struct {
	source        *Source
	ifUnsent      bool
	made, started time.Time
	// atStart is what had been received at the time started.
	length, received, atStart int64
}

// Next returns what to ask of a source now, if anything, and counts it as asked.
// A source gets as much in advance as it lately delivered, rarest chunks first.
func (s *Scheduler) Next(source *Source, now time.Time) (Pick, bool) {
	waiting := len(source.requests)
	if source.stalled || waiting >= MaxRequests || waiting >= minRequests && float64(source.owed) >= source.recent.Recent(now) {
		return Pick{}, false
	}
	chunk, found := s.rarest(source)
	pick := Pick{chunk, found && s.rarity(chunk) == unseen && source.redirects < maxRedirects && s.hasRelay()}
	if !found && waiting < minRequests {
		pick.Chunk, found = s.overdue(source, now)
	}
	if !found {
		return Pick{}, false
	}
	if waiting == 0 {
		source.heard = now
	}
	r := &request{source: source, ifUnsent: pick.IfUnsent, made: now, length: s.length(pick.Chunk)}
	source.requests[pick.Chunk] = r
	source.owed += r.length
	s.update(pick.Chunk, func() { s.asked[pick.Chunk] = append(s.asked[pick.Chunk], r) })
	return pick, true
}

func (s *Scheduler) hasRelay() bool {
	return slices.ContainsFunc(s.sources, func(source *Source) bool { return source.relay })
}

func (s *Scheduler) rarest(source *Source) (int, bool) {
	for rarity := range s.open {
		open := &s.open[rarity]
		if open.size == 0 {
			continue
		}
		from := source.cursor
		if !open.has(from) || !source.holds.has(from) {
			// Going on from here would only trail whoever took this stretch.
			from = s.random.IntN(s.count)
		}
		if chunk, found := open.firstShared(&source.holds, from); found {
			source.cursor = (chunk + 1) % s.count
			return chunk, true
		}
	}
	return 0, false
}

// overdue is the end game. It finds the chunk that will take longest where it
// is asked for now, if this idle source would be clearly faster.
func (s *Scheduler) overdue(source *Source, now time.Time) (chunk int, found bool) {
	longest := 2*source.expectedLatency() + rescueMargin
	for candidate, requests := range s.asked {
		if !source.holds.has(candidate) || source.requests[candidate] != nil {
			continue
		}
		wait := time.Duration(math.MaxInt64)
		for _, r := range requests {
			wait = min(wait, r.remaining(now))
		}
		if wait > longest || found && wait == longest && candidate < chunk {
			chunk, found, longest = candidate, true, wait
		}
	}
	return chunk, found
}

// remaining guesses how much longer a request will take.
func (r *request) remaining(now time.Time) time.Duration {
	if r.received == 0 {
		// What is late already will probably take as long again.
		age := now.Sub(r.made)
		return max(age, r.source.latency-age)
	}
	left := float64(r.length-r.received) / float64(max(r.received-r.atStart, r.atStart))
	return max(time.Duration(left*float64(now.Sub(r.started))), now.Sub(r.source.heard))
}
