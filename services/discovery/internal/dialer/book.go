package dialer

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Source is who gave an address: one of these, or a peer's ID.
type Source string

// Sources other than peers.
const (
	// Named addresses are the user's. They are never given up.
	Named     Source = "named"
	Announced Source = "announced"
	// Guessed addresses are hosts that may run a node on the default port.
	Guessed Source = "guessed"
	// Former addresses are where peers have been.
	Former Source = "former"
)

const (
	// A source's hints that lead to no peer yet are bounded, so none crowds out another.
	maxPerPeer   = 128
	maxPerSource = 1024
	maxEntries   = 8192
	// forgetAfter is how long an address is tried after it was last heard of.
	forgetAfter = 10 * time.Minute
	// While peers keep dialling in, more are on their way, and dialling those too
	// would double the handshakes. So a node then leaves the peers with lower IDs
	// to dial, until calmAfter passes with no caller, or for longestHold.
	calmAfter   = 1500 * time.Millisecond
	longestHold = 10 * time.Second
)

type entry struct {
	contract.PeerAddress
	source Source
	// reached is the peer that answered here, where PeerID names none.
	reached string
	heard   time.Time
	due     time.Time
	// failures counts dials since the last success.
	failures int
	refused  bool
	dialing  bool
	// met is whether a connection made the entry needless when that was last checked.
	met bool
	err error
}

// book holds the addresses worth dialling, and when each is due.
type book struct {
	self string
	// callers holds the sessions that peers opened, and lastCall is when the latest came.
	callers  map[string]bool
	lastCall time.Time
	tempo    tempo
	entries  map[contract.PeerAddress]*entry
	// open counts each source's entries that are not met.
	open map[Source]int
}

func newBook(self string) *book {
	return &book{self: self, entries: map[contract.PeerAddress]*entry{}, open: map[Source]int{}}
}

// add reports whether the schedule changed.
func (b *book) add(target contract.PeerAddress, source Source, now time.Time, delay time.Duration) bool {
	if e, known := b.entries[target]; known {
		e.heard = now
		if source == Named || source == Former && e.source != Named {
			e.source = source
		}
		// A node that has just announced itself is worth an early try.
		soon := now.Add(time.Duration(min(e.failures, 10)) * 200 * time.Millisecond)
		if source == Announced && !e.refused && e.due.After(soon) {
			e.due = soon
			return true
		}
		return false
	}
	limit := maxPerPeer
	if source == Announced || source == Guessed || source == Former {
		limit = maxPerSource
	}
	if source != Named && (b.open[source] >= limit || len(b.entries) >= maxEntries) {
		return false
	}
	b.open[source]++
	b.entries[target] = &entry{PeerAddress: target, source: source, heard: now, due: now.Add(delay)}
	return true
}

// take marks up to a batch of due entries as being dialled, the most promising first.
// It also returns when the next is due, or zero.
func (b *book) take(now time.Time, links map[string]contract.Link) (due []*entry, next time.Time) {
	addresses, ips := map[netip.AddrPort]bool{}, map[netip.Addr]bool{}
	for _, link := range links {
		addresses[link.Address], ips[link.Address.Addr()] = true, true
	}
	b.noteCallers(now, links)
	untried := b.untriedPeers()
	clear(b.open)
	maps.DeleteFunc(b.entries, func(_ contract.PeerAddress, e *entry) bool {
		_, met := links[cmp.Or(e.PeerID, e.reached)]
		met = met || addresses[e.Address] || e.source == Guessed && ips[e.Address.Addr()]
		if met {
			e.failures, e.refused, e.err = 0, false, nil
		} else if e.met {
			// The peer has just gone, and may be back at once.
			e.heard, e.due = now, now.Add(jitter(300*time.Millisecond))
		}
		if e.met = met; e.source != Named && !e.dialing && now.Sub(e.heard) > forgetAfter {
			return true
		}
		if !met {
			b.open[e.source]++
		}
		switch at := b.dueAt(e, now); {
		case met || e.dialing || e.source == Guessed && untried[e.Address]:
		case !at.After(now):
			due = append(due, e)
		case next.IsZero() || at.Before(next):
			next = at
		}
		return false
	})
	slices.SortFunc(due, func(x, y *entry) int {
		return cmp.Or(cmp.Compare(x.failures, y.failures), b.turn(x)-b.turn(y), x.due.Compare(y.due))
	})
	if len(due) > batch {
		due, next = due[:batch], now
	}
	for _, e := range due {
		e.dialing = true
	}
	return due, next
}

// untriedPeers holds the addresses at which a guess would only repeat a better dial.
func (b *book) untriedPeers() map[netip.AddrPort]bool {
	addresses := map[netip.AddrPort]bool{}
	for _, e := range b.entries {
		if e.PeerID != "" && e.failures == 0 && !e.met {
			addresses[e.Address] = true
		}
	}
	return addresses
}

func (b *book) noteCallers(now time.Time, links map[string]contract.Link) {
	callers := map[string]bool{}
	for _, link := range links {
		if callers[link.Session] = link.Inbound; link.Inbound && !b.callers[link.Session] {
			b.lastCall = now
		}
	}
	b.callers = callers
}

// turn is 1 for an entry whose node should rather dial this one, and otherwise 0.
func (b *book) turn(e *entry) int {
	if e.source != Named && e.PeerID < b.self {
		return 1
	}
	return 0
}

func (b *book) dueAt(e *entry, now time.Time) time.Time {
	if b.turn(e) == 0 {
		return e.due
	}
	calm := max(calmAfter, 3*b.tempo.dialTime(now))
	return e.due.Add(min(max(b.lastCall.Add(calm).Sub(e.due), 0), longestHold))
}

// hurry makes every entry due, as after a change of the network.
func (b *book) hurry(now time.Time) {
	for _, e := range b.entries {
		e.due, e.failures = now, 0
	}
}
