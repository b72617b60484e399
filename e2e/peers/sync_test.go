package peers_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestLibraryChangesReachAPeer(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	a.share(ready("doom", "20240101"))
	b := joined(t, a)
	want := contract.Offer{ID: "doom", Title: "Title of doom", LatestVersion: "20240101", Size: 1000, ManifestHash: ready("doom", "20240101").ManifestHash, PeerCount: 1}
	if got := b.waitOffer("doom", 1); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}

	links := contract.Links.Follow(b.Bus, nil)
	a.share(ready("quake", "20240101"))
	b.waitOffer("quake", 1)
	testkit.Eventually(t, "the change has come as a delta of one game", func() bool {
		link, _ := links.Get(a.Identity.PeerID)
		return link.Delta != nil && len(link.Delta.Added) == 1 && len(link.Delta.Updated) == 0
	})

	a.share(contract.Summary{ID: "doom", Installed: true, Availability: contract.LocalOnly})
	b.waitOffer("doom", 0)
	if _, err := contract.FindSources.Call(t.Context(), b.Bus, contract.GameRef{ID: "doom"}); bus.CodeOf(err) != contract.NoSource {
		t.Errorf("a game that is only installed has sources: %v", err)
	}
	a.stopTransfer()
	b.waitOffer("quake", 0)
	b.waitPeers(0)
}

func TestLargestLibraryCrossesTheWire(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	games := make([]contract.Summary, 20_000)
	for i := range games {
		games[i] = ready(fmt.Sprintf("game%05d", i), "20240101")
	}
	// With a signature each, the library is well over the limit of one message.
	signature := manifest.Sign(a.Identity.Key, "", "", "")
	for i := range games {
		games[i].Signatures = []manifest.Signature{signature}
	}
	a.share(games...)
	b := joined(t, a)
	testkit.Eventually(t, "every game is offered", func() bool { return b.offers.Len() == len(games) })
	a.share(contract.Summary{ID: "game00007"})
	b.waitOffer("game00007", 0)
}

func TestEveryNodeEndsWithEveryLibraryDespiteRestarts(t *testing.T) {
	t.Parallel()
	chance := rand.New(rand.NewPCG(7478, 1))
	nodes := []*staged{stage(t, nil)}
	for range 3 {
		nodes = append(nodes, joined(t, nodes[0]))
	}
	for _, n := range nodes {
		n.waitPeers(len(nodes) - 1)
	}
	for range 60 {
		i := chance.IntN(len(nodes))
		n, id := nodes[i], fmt.Sprint("game", chance.IntN(6))
		switch event := chance.IntN(12); {
		case event == 0:
			n.stopDiscovery()
			n.startDiscovery()
		case event == 1 && i > 0: // The first keeps its port, so that the others can return.
			n.stopTransfer()
			n.startTransfer()
		case event == 2:
			n.loseState()
		case event < 6:
			n.share(contract.Summary{ID: id})
		default:
			n.share(ready(id, fmt.Sprint(20240101+chance.IntN(3))))
		}
		time.Sleep(time.Duration(chance.IntN(40)) * time.Millisecond) // Varies what is under way.
	}
	for _, n := range nodes {
		want := map[string][2]string{}
		for id, versions := range heldByOthers(n, nodes) {
			want[id] = [2]string{fmt.Sprint(len(versions)), slices.Max(versions)}
		}
		testkit.Eventually(t, fmt.Sprintf("a node is offered %v", want), func() bool {
			got := map[string][2]string{}
			for id, offer := range n.offers.Rows() {
				got[id] = [2]string{fmt.Sprint(offer.PeerCount), offer.LatestVersion}
			}
			return n.peers.Len() == len(nodes)-1 && reflect.DeepEqual(got, want)
		})
	}
}

func heldByOthers(n *staged, nodes []*staged) map[string][]string {
	versions := map[string][]string{}
	for _, other := range nodes {
		for id, game := range other.games {
			if other != n {
				versions[id] = append(versions[id], game.Version)
			}
		}
	}
	return versions
}

func TestEitherServiceRestartsAlone(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	a.share(ready("doom", "20240101"))
	b := joined(t, a)
	b.waitOffer("doom", 1)
	links := contract.Links.Follow(a.Bus, nil)
	testkit.Eventually(t, "a shows the link", func() bool { return links.Len() == 1 })
	before, _ := links.Get(b.Identity.PeerID)

	b.stopDiscovery()
	a.share(ready("quake", "20240101"))
	b.startDiscovery()
	b.waitOffer("quake", 1)
	if after, _ := links.Get(b.Identity.PeerID); after.Session != before.Session {
		t.Error("a restart of discovery cost the connection")
	}

	b.stopTransfer()
	b.waitPeers(0)
	b.waitOffer("doom", 0)
	a.share(ready("hexen", "20240101"))
	b.startTransfer()
	b.waitOffer("hexen", 1)
	b.waitOffer("doom", 1)
}

func TestDetailsComeFromAHolderWithinBounds(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	a.share(ready("doom", "20240101"))
	contract.GetDetails.Handle(a.Bus, func(_ context.Context, game contract.GameRef) (contract.Details, error) {
		return contract.Details{
			Entry:       contract.Entry{ID: game.ID, Title: "Doom\x1b[2J", Year: 1993, Genre: contract.Localized{"de": "Ego", "xx": "?"}},
			Description: contract.Localized{"en": strings.Repeat("ä", 30_000)}, Cover: make([]byte, 1<<20),
		}, nil
	})
	b := joined(t, a)
	b.waitOffer("doom", 1)
	var got contract.Details
	var err error
	// A slow holder is given up soon, and library then asks again.
	testkit.Eventually(t, "the details come", func() bool {
		got, err = contract.FetchDetails.Call(t.Context(), b.Bus, contract.GameRef{ID: "doom"})
		return err == nil
	})
	want := contract.Entry{ID: "doom", Title: "Doom[2J", Year: 1993, Genre: contract.Localized{"de": "Ego"}, Origin: contract.FromPeer}
	if err != nil || !reflect.DeepEqual(got.Entry, want) || got.Description["en"] != strings.Repeat("ä", 20_000) || len(got.Cover) != 1<<20 {
		t.Errorf("got %+v and a cover of %d bytes: %v", got.Entry, len(got.Cover), err)
	}
}
