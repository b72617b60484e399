package dialer

import (
	"net/netip"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

func target(peerID string, port int) contract.PeerAddress {
	return contract.PeerAddress{PeerID: peerID, Address: netip.AddrPortFrom(netip.MustParseAddr("10.0.0.2"), uint16(port))}
}

// dialsWithin counts the dials of an address that never answers.
func dialsWithin(source Source, span time.Duration) (dials int, last time.Duration) {
	b, start := newBook(""), time.Now()
	b.add(target("a", 1), source, start, 0)
	for at := time.Duration(0); at < span; at += 100 * time.Millisecond {
		due, _ := b.take(start.Add(at), nil)
		for _, e := range due {
			dials, last = dials+1, at
			e.settle(start.Add(at), "", bus.Errorf(contract.Unreachable, "silence"))
		}
	}
	return dials, last
}

func TestHearsayIsGivenUpAndNamedAddressesAreNot(t *testing.T) {
	if dials, last := dialsWithin("some peer", time.Hour); dials > 30 || last > forgetAfter {
		t.Errorf("hearsay was dialled %d times, last after %s", dials, last)
	}
	if _, last := dialsWithin(Named, time.Hour); last < time.Hour-3*time.Second {
		t.Errorf("a named address was last dialled after %s", last)
	}
}

func TestAllAddressesOfAPeerAreTriedAtOnceUntilOneWorks(t *testing.T) {
	b, now := newBook(""), time.Now()
	for port := range 3 {
		b.add(target("a", port+1), Announced, now, 0)
	}
	due, _ := b.take(now, nil)
	if len(due) != 3 {
		t.Fatalf("%d dials", len(due))
	}
	for _, e := range due {
		e.settle(now, "", bus.Errorf(contract.Unreachable, "silence"))
	}
	now = now.Add(time.Minute)
	if due, _ := b.take(now, map[string]contract.Link{"a": {}}); len(due) != 0 {
		t.Errorf("%d dials of a connected peer", len(due))
	}
	if _, next := b.take(now, nil); next.Sub(now) > time.Second || next.IsZero() {
		t.Errorf("a peer that has gone is dialled at %s", next)
	}
}

func TestOneSourceCannotFillTheBook(t *testing.T) {
	b, now := newBook(""), time.Now()
	for port := range 5000 {
		b.add(target("junk", port+1), "rude peer", now, 0)
	}
	if len(b.entries) != maxPerPeer || !b.add(target("a", 1), "honest peer", now, 0) {
		t.Errorf("the book has %d entries", len(b.entries))
	}
}

func TestLowerIDsAreLeftToDialWhileCallsComeIn(t *testing.T) {
	b, now := newBook("m"), time.Now()
	b.add(target("a", 1), Announced, now, 0)
	b.add(target("z", 2), Announced, now, 0)
	links := map[string]contract.Link{"b": {Session: "1", Inbound: true}}
	if due, next := b.take(now, links); len(due) != 1 || due[0].PeerID != "z" || next != now.Add(calmAfter) {
		t.Errorf("%d dials, the next at %s", len(due), next)
	}
	if due, _ := b.take(now.Add(calmAfter), links); len(due) != 1 || due[0].PeerID != "a" {
		t.Errorf("%d dials once it is calm", len(due))
	}
}

func TestAGuessWaitsForTheAnnouncedPeerAtItsAddress(t *testing.T) {
	b, now := newBook(""), time.Now()
	b.add(target("", 1), Guessed, now, 0)
	b.add(target("a", 1), Announced, now, 0)
	due, _ := b.take(now, nil)
	if len(due) != 1 || due[0].PeerID != "a" {
		t.Fatalf("%d dials", len(due))
	}
	due[0].settle(now, "", bus.Errorf(contract.Unreachable, "another node answered"))
	if due, _ := b.take(now, nil); len(due) != 1 || due[0].source != Guessed {
		t.Errorf("%d dials after that failed", len(due))
	}
}

func TestSlowDialsHoldBackTheNextOnlyForAWhile(t *testing.T) {
	var pace tempo
	now := time.Now()
	pace.observe(time.Hour, now)
	slow := pace.dialTime(now)
	for range 10 {
		pace.observe(time.Millisecond, now)
	}
	if quick, later := pace.dialTime(now), pace.dialTime(now.Add(time.Minute)); slow != longestDialTime || quick > beat || later != untriedDialTime {
		t.Errorf("after a slow dial %v, after quick ones %v, and later %v", slow, quick, later)
	}
}
