package schedule

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

var start = time.Unix(1, 0)

func planOf(count int) *Scheduler { return New(count, func(int) int64 { return 1000 }, 1) }

func (s *Scheduler) joinWith(relay bool, first, end int) *Source {
	source := s.Join(relay)
	for chunk := first; chunk < end; chunk++ {
		s.Holds(source, chunk, true)
	}
	return source
}

func (s *Scheduler) takeAll(source *Source, now time.Time) (chunks []int) {
	for pick, found := s.Next(source, now); found; pick, found = s.Next(source, now) {
		chunks = append(chunks, pick.Chunk)
	}
	slices.Sort(chunks)
	return chunks
}

func TestRarestChunksGoFirst(t *testing.T) {
	s := planOf(100)
	seed, relay := s.joinWith(false, 0, 100), s.joinWith(true, 0, 98)
	s.joinWith(true, 2, 98)
	if got := s.takeAll(seed, start); !slices.Equal(got, []int{98, 99}) {
		t.Errorf("the seed is asked for %v", got)
	}
	if got := s.takeAll(relay, start); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("the relay is asked for %v", got)
	}
}

func TestChunksOfASilentSourceGoToOthersWithinFiveSeconds(t *testing.T) {
	s := planOf(1000)
	silent := s.joinWith(false, 0, 2)
	s.takeAll(silent, start)
	// The other source is never idle, so this is no end game.
	other := s.joinWith(false, 0, 1000)
	s.joinWith(true, 2, 1000)
	for now := start; s.Needs(0) || s.Needs(1); now = now.Add(50 * time.Millisecond) {
		if now.Sub(start) > 5*time.Second {
			t.Fatal("they are still missing")
		}
		s.Tick(now)
		for _, chunk := range s.takeAll(other, now) {
			if cancel := s.Delivered(other, chunk, now); (chunk < 2) != slices.Contains(cancel, silent) {
				t.Fatalf("chunk %d cancels %d requests", chunk, len(cancel))
			}
		}
	}
}

func TestEndGameOutrunsATrickle(t *testing.T) {
	s := planOf(1)
	slow, fast := s.joinWith(false, 0, 1), s.joinWith(false, 0, 1)
	s.takeAll(slow, start)
	if got := s.takeAll(fast, start); got != nil {
		t.Fatalf("a fresh request is doubled at once: %v", got)
	}
	s.Received(slow, 0, 1, start)
	s.Received(slow, 0, 1, start.Add(100*time.Millisecond))
	if got := s.takeAll(fast, start.Add(100*time.Millisecond)); len(got) != 1 {
		t.Error("the idle source is not asked")
	}
}

func TestSeedPrefersChunksThatItHasNotSent(t *testing.T) {
	ledger := NewLedger(10)
	var first, second Queue
	first.Add(Pick{Chunk: 1})
	first.Take(ledger)
	for _, pick := range []Pick{{Chunk: 1}, {Chunk: 2}, {Chunk: 3}, {Chunk: 1, IfUnsent: true}, {Chunk: 4}} {
		second.Add(pick)
	}
	second.Remove(3)
	var order []string
	for second.Len() > 0 {
		order = append(order, fmt.Sprint(second.Take(ledger)))
	}
	if want := []string{"2 true", "1 false", "4 true", "1 true"}; !slices.Equal(order, want) {
		t.Errorf("got %q, want %q", order, want)
	}
}

func TestEveryPlayerIsDrawnOnAboutEqually(t *testing.T) {
	var players []string
	for i := range 100 {
		players = append(players, fmt.Sprint("player ", i))
	}
	drawnOn := map[string]int{}
	for i, self := range players {
		for _, relay := range Relays(self, slices.Delete(slices.Clone(players), i, i+1)) {
			drawnOn[relay]++
		}
	}
	counts := slices.Collect(maps.Values(drawnOn))
	if len(counts) != len(players) || slices.Min(counts) < MaxRelays-3 || slices.Max(counts) > MaxRelays+3 {
		t.Errorf("they are drawn on by %v", counts)
	}
}

// Whatever sources have done, one good source can then finish the download.
func TestNoChunkIsEverLost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const count = 70
		s, now := planOf(count), start
		sources := []*Source{s.Join(false), s.Join(true), s.Join(true)}
		for range rapid.IntRange(0, 300).Draw(t, "steps") {
			i, chunk := rapid.IntRange(0, 2).Draw(t, "source"), rapid.IntRange(0, count-1).Draw(t, "chunk")
			source, step := sources[i], rapid.IntRange(0, 8).Draw(t, "step")
			if asked := slices.Sorted(maps.Keys(source.requests)); len(asked) > 0 && step > 3 {
				chunk = asked[chunk%len(asked)]
			}
			switch step {
			case 0:
				s.Leave(source)
				sources[i] = s.joinWith(i > 0, 0, chunk)
			case 1:
				s.Holds(source, chunk, !source.holds.has(chunk))
			case 2:
				now = now.Add(time.Duration(chunk) * 100 * time.Millisecond)
				s.Tick(now)
			case 3, 4:
				if pick, found := s.Next(source, now); found && (!s.Needs(pick.Chunk) || !source.holds.has(pick.Chunk)) {
					t.Fatalf("chunk %d is asked for in vain", pick.Chunk)
				}
			case 5:
				s.Received(source, chunk, 100, now)
			case 6:
				s.Delivered(source, chunk, now)
			case 7:
				s.Returned(source, chunk)
			case 8:
				s.SentElsewhere(source, chunk)
			}
		}
		good := s.joinWith(false, 0, count)
		now = now.Add(2 * StallAfter)
		s.Tick(now)
		for range count {
			for _, chunk := range s.takeAll(good, now) {
				s.Delivered(good, chunk, now)
			}
		}
		if s.Missing() > 0 || len(s.asked) > 0 {
			t.Fatalf("%d chunks are missing and %d still asked for", s.Missing(), len(s.asked))
		}
	})
}
