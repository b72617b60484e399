package libsync

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lanspread/lanspread/pkg/contract"
)

// library makes a snapshot from sizes by game ID.
func library(id string, rev uint64, sizes map[string]int64) contract.Snapshot {
	snapshot := contract.Snapshot{Revision: contract.Revision{LibraryID: id, Rev: rev, Digest: fmt.Sprint(sizes)}}
	for _, game := range slices.Sorted(maps.Keys(sizes)) {
		snapshot.Games = append(snapshot.Games, contract.Summary{ID: game, Size: sizes[game]})
	}
	return snapshot
}

func answer(journal Journal, known contract.Revision) contract.LibraryUpdate {
	if delta, ok := journal.Since(known); ok {
		return contract.LibraryUpdate{Delta: &delta}
	}
	return contract.LibraryUpdate{Snapshot: &journal.Snapshot}
}

func TestDeltaCoalescesEveryStep(t *testing.T) {
	first := library("x", 1, map[string]int64{"kept": 1, "changed": 1, "gone": 1, "back": 1})
	journal := Journal{}.Advance(first).
		Advance(library("x", 2, map[string]int64{"kept": 1, "changed": 2, "passing": 1})).
		Advance(library("x", 5, map[string]int64{"kept": 1, "changed": 3, "back": 2, "new": 1}))
	got, ok := journal.Since(first.Revision)
	want := contract.Delta{
		LibraryID: "x", FromRev: 1, FromDigest: first.Digest, ToRev: 5, ToDigest: journal.Digest, Removed: []string{"gone"},
		Added: []contract.Summary{{ID: "new", Size: 1}}, Updated: []contract.Summary{{ID: "back", Size: 2}, {ID: "changed", Size: 3}},
	}
	if !ok || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestJournalForgets(t *testing.T) {
	first := library("x", 1, nil)
	long := Journal{}.Advance(first)
	for rev := range uint64(maxSteps + 1) {
		long = long.Advance(library("x", rev+2, map[string]int64{"a": int64(rev)}))
	}
	for name, journal := range map[string]Journal{
		"long ago":   long,
		"lost state": Journal{}.Advance(first).Advance(library("y", 2, nil)),
		"restarted":  Journal{}.Advance(library("x", 2, nil)),
	} {
		if _, ok := journal.Since(first.Revision); ok {
			t.Errorf("%s: got a delta", name)
		}
	}
}

func TestCopyOrdersRevisions(t *testing.T) {
	at5 := library("x", 5, map[string]int64{"a": 1})
	step := func(id string, from, to uint64, fromDigest string) *contract.Delta {
		return &contract.Delta{LibraryID: id, FromRev: from, FromDigest: fromDigest, ToRev: to, ToDigest: "next", Removed: []string{"a"}}
	}
	for name, c := range map[string]struct {
		delta                       *contract.Delta
		reconnected, applies, pulls bool
	}{
		"the next":            {delta: step("x", 5, 6, at5.Digest), applies: true},
		"a stale one":         {delta: step("x", 3, 4, "old")},
		"a future one":        {delta: step("x", 7, 8, "later"), pulls: true},
		"another base":        {delta: step("x", 5, 6, "other"), pulls: true},
		"lost state":          {delta: step("y", 1, 2, at5.Digest), pulls: true},
		"a restored backup":   {delta: step("x", 3, 4, "old"), reconnected: true, pulls: true},
		"the same rev, split": {delta: step("x", 4, 5, "other"), pulls: true},
	} {
		var known Copy
		known.Take(at5.Revision, contract.LibraryUpdate{Snapshot: &at5})
		if c.reconnected {
			known.Reconnect()
		}
		changed, behind := known.Hear(c.delta.To(), c.delta)
		if applied := len(known.Games) == 0; applied != c.applies || applied != (len(changed) == 1) || behind != c.pulls {
			t.Errorf("%s: applied %t, pulls %t", name, applied, behind)
		}
	}
}

// node and channel are a model of the services around a Journal and its Copies.
type node struct {
	sizes     map[string]int64
	libraryID string
	rev       uint64
	journal   Journal
}

type announcement struct {
	revision contract.Revision
	delta    *contract.Delta
}

// channel carries one node's library to another.
type channel struct {
	from     *node
	told     contract.Revision
	inFlight []announcement
	latest   announcement
	known    Copy
	// shown follows only the IDs that the copy reports as changed.
	shown   map[string]contract.Summary
	pulling *contract.Revision
	reply   contract.LibraryUpdate
}

func (n *node) revise() {
	n.rev++
	n.journal = n.journal.Advance(library(n.libraryID, n.rev, n.sizes))
}

func (c *channel) connect() {
	c.told, c.inFlight, c.pulling, c.latest = contract.Revision{}, nil, nil, announcement{revision: c.from.journal.Revision}
	c.known.Reconnect()
	c.hear()
}

// announce keeps its place unless the message is lost, as a sender that awaits an answer does.
func (c *channel) announce(lost bool) {
	if journal := c.from.journal; !lost && journal.Revision != c.told {
		c.inFlight = append(c.inFlight, announcement{journal.Revision, answer(journal, c.told).Delta})
		c.told = journal.Revision
	}
}

func (c *channel) hear() {
	if c.pulling != nil {
		return
	}
	changed, behind := c.known.Hear(c.latest.revision, c.latest.delta)
	if c.show(changed); behind {
		c.pulling, c.reply = new(c.latest.revision), answer(c.from.journal, c.known.Revision)
	}
}

func (c *channel) finishPull(lost bool) {
	if c.pulling != nil && !lost {
		changed, _ := c.known.Take(*c.pulling, c.reply)
		c.show(changed)
	}
	c.pulling = nil
	c.hear()
}

func (c *channel) show(changed []string) {
	for _, id := range changed {
		if c.shown[id] = c.known.Games[id]; c.shown[id].ID == "" {
			delete(c.shown, id)
		}
	}
}

// A failure prints its seed, and -rapid.seed repeats it.
func TestEveryNodeEndsWithEveryTrueLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var channels []*channel
		for i := range 3 {
			n := &node{sizes: map[string]int64{}, libraryID: fmt.Sprint(i)}
			n.revise()
			for range 2 {
				channels = append(channels, &channel{from: n, shown: map[string]contract.Summary{}})
				channels[len(channels)-1].connect()
			}
		}
		for range 600 {
			disturb(t, channels[rapid.IntRange(0, len(channels)-1).Draw(t, "channel")], channels)
		}
		for i, c := range channels {
			// Of what is in flight only the last is sure to arrive, and stale ones may follow it.
			c.announce(false)
			for j, message := range slices.Backward(c.inFlight) {
				if j == len(c.inFlight)-1 || rapid.Bool().Draw(t, "arrives") {
					c.latest = message
					c.hear()
					c.finishPull(false)
					c.finishPull(false)
				}
			}
			c.finishPull(false)
			c.finishPull(false)
			if want := byID(c.from.journal.Games); !reflect.DeepEqual(c.shown, want) || c.pulling != nil {
				t.Fatalf("channel %d shows %v, want %v; still pulling: %t", i, c.shown, want, c.pulling != nil)
			}
		}
	})
}

func disturb(t *rapid.T, c *channel, all []*channel) {
	n := c.from
	restart := func() {
		n.journal = Journal{}
		n.revise()
		for _, other := range all {
			if other.from == n {
				other.connect()
			}
		}
	}
	switch event := rapid.IntRange(0, 39).Draw(t, "event"); {
	case event < 8:
		id := rapid.SampledFrom([]string{"a", "b", "c"}).Draw(t, "game")
		if n.sizes[id] = rapid.Int64Range(0, 2).Draw(t, "size"); n.sizes[id] == 0 {
			delete(n.sizes, id)
		}
		n.revise()
	case event < 18:
		c.announce(event == 8)
	case event < 28 && len(c.inFlight) > 0:
		// Any message may arrive, and stays in flight to arrive again.
		c.latest = rapid.SampledFrom(c.inFlight).Draw(t, "message")
		c.hear()
	case event < 35:
		c.finishPull(event == 34)
	case event == 35:
		c.known, c.shown = Copy{}, map[string]contract.Summary{}
		c.connect()
	case event == 36:
		c.connect()
	case event == 37:
		restart()
	case event == 38:
		n.libraryID, n.rev = n.libraryID+"'", 0
		n.revise()
	default:
		n.rev /= 2 // A restored backup.
		restart()
	}
}
