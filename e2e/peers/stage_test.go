// Package peers_test checks how nodes find, admit and trust each other.
package peers_test

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/discovery"
	"github.com/lanspread/lanspread/services/transfer"
)

// staged is the real discovery and transfer on loopback, inside the test, which
// plays the library. That allows libraries that no games folder could make quickly.
type staged struct {
	*servicetest.Node
	t                           *testing.T
	stopDiscovery, stopTransfer func()
	peers                       *bus.Replica[contract.Peer]
	offers                      *bus.Replica[contract.Offer]
	listener                    *bus.Replica[contract.Endpoint]

	mu       sync.Mutex
	state    *bus.Owner[contract.LibraryStatus]
	games    map[string]contract.Summary
	snapshot contract.Snapshot
}

func stage(t *testing.T, settings map[string]any) *staged {
	t.Helper()
	s := &staged{Node: servicetest.New(t, settings), t: t, games: map[string]contract.Summary{}}
	s.peers, s.offers, s.listener = contract.Peers.Follow(s.Bus, nil), contract.Offers.Follow(s.Bus, nil), contract.Listener.Follow(s.Bus, nil)
	s.state = contract.LibraryState.Own(s.Bus, nil)
	contract.GetShared.Handle(s.Bus, func(context.Context, bus.None) (contract.Snapshot, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		return s.snapshot, nil
	})
	s.loseState()
	s.startTransfer()
	s.startDiscovery()
	return s
}

// joined stages a node that names another with the peers setting.
func joined(t *testing.T, other *staged) *staged {
	t.Helper()
	return stage(t, map[string]any{"peers": other.address()})
}

func (s *staged) startDiscovery() { s.stopDiscovery = s.Start(contract.Discovery, discovery.Run) }
func (s *staged) startTransfer()  { s.stopTransfer = s.Start(contract.Transfer, transfer.Run) }

func (s *staged) address() string {
	s.t.Helper()
	var endpoint contract.Endpoint
	testkit.Eventually(s.t, "the node listens", func() (open bool) {
		_ = s.listener.Sync(s.t.Context())
		endpoint, open = s.listener.Get(contract.Sole)
		return open
	})
	return endpoint.Address
}

func (s *staged) set(key string, value any) {
	s.t.Helper()
	if err := s.Settings.Update(map[string]any{key: value}); err != nil {
		s.t.Fatal(err)
	}
}

// loseState starts the count of revisions anew.
func (s *staged) loseState() {
	s.mu.Lock()
	s.snapshot.Revision = contract.Revision{LibraryID: rand.Text()}
	s.mu.Unlock()
	s.share()
}

// share makes a revision with these games added or changed. One with only an ID is removed.
func (s *staged) share(games ...contract.Summary) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, game := range games {
		if s.games[game.ID] = game; game.Availability == "" {
			delete(s.games, game.ID)
		}
	}
	s.snapshot.Games = slices.SortedFunc(maps.Values(s.games), func(a, b contract.Summary) int { return strings.Compare(a.ID, b.ID) })
	text, _ := json.Marshal(s.snapshot.Games)
	s.snapshot.Rev, s.snapshot.Digest = s.snapshot.Rev+1, hashOf(string(text))
	s.state.Put(contract.Sole, contract.LibraryStatus{Revision: s.snapshot.Revision})
}

func (s *staged) waitPeers(count int) {
	s.t.Helper()
	testkit.Eventually(s.t, fmt.Sprintf("the node has %d peers", count), func() bool { return s.peers.Len() == count })
}

func (s *staged) waitOffer(id string, count int) (offer contract.Offer) {
	s.t.Helper()
	testkit.Eventually(s.t, fmt.Sprintf("%d peers offer %s", count, id), func() bool {
		offer, _ = s.offers.Get(id)
		return offer.PeerCount == count
	})
	return offer
}

func (s *staged) finding(service, code string) (found contract.Finding) {
	s.t.Helper()
	testkit.Eventually(s.t, service+" finds "+code, func() bool {
		findings, _ := contract.Diagnose(service).Call(s.t.Context(), s.Bus, bus.None{})
		i := slices.IndexFunc(findings, func(f contract.Finding) bool { return f.Code == code })
		if i >= 0 {
			found = findings[i]
		}
		return i >= 0
	})
	return found
}

func ready(id, version string) contract.Summary {
	return contract.Summary{ID: id, Title: "Title of " + id, Version: version, Size: 1000, Downloaded: true, Availability: contract.Ready, ManifestHash: hashOf(id + version)}
}

func hashOf(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
