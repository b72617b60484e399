package offers

import (
	"crypto/ed25519"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
)

const old, newer = "20240101", "20250101"

func ready(version, hash string, signatures ...manifest.Signature) contract.Summary {
	return contract.Summary{Title: "Doom", Version: version, ManifestHash: hash, Availability: contract.Ready, Signatures: signatures}
}

// indexOf gives the copies to the peers "0", "1" and so on.
func indexOf(copies ...contract.Summary) *Index {
	index := New()
	for i, game := range copies {
		index.Set(fmt.Sprint(i), "doom", game)
	}
	return index
}

func order(index *Index) (peers string) {
	for _, holder := range index.Holders("doom") {
		peers += holder.PeerID
	}
	return peers
}

func TestOnlyReadyPeersCount(t *testing.T) {
	for _, availability := range []contract.Availability{contract.LocalOnly, contract.BeingFetched, contract.NotAvailable, "unheard of"} {
		other := contract.Summary{Version: newer, Downloaded: true, Installed: true, Availability: availability}
		if alone := indexOf(other); len(alone.Changes().Put) != 0 || order(alone) != "" || alone.Count("0") != 0 {
			t.Errorf("a copy that is %s is on offer", availability)
		}
		both := indexOf(other, ready(old, "a"))
		want := contract.Offer{ID: "doom", Title: "Doom", LatestVersion: old, ManifestHash: "a", PeerCount: 1}
		if got := both.Changes().Put["doom"]; !reflect.DeepEqual(got, want) || order(both) != "1" {
			t.Errorf("beside a copy that is %s: %+v from %s", availability, got, order(both))
		}
	}
}

func TestRankingAndWarnings(t *testing.T) {
	disagree, lone := []contract.OfferWarning{contract.CopiesDisagree}, []contract.OfferWarning{contract.LoneNewer}
	for name, c := range map[string]struct {
		copies   []contract.Summary
		order    string
		warnings []contract.OfferWarning
	}{
		"one copy":            {[]contract.Summary{ready(old, "a")}, "0", nil},
		"the majority wins":   {[]contract.Summary{ready(old, "a"), ready(old, "b"), ready(old, "b")}, "120", disagree},
		"one alone is newer":  {[]contract.Summary{ready(old, "a"), ready(old, "a"), ready(newer, "b")}, "201", lone},
		"two are newer":       {[]contract.Summary{ready(old, "a"), ready(newer, "b"), ready(newer, "b")}, "120", nil},
		"hashing is no clash": {[]contract.Summary{ready(old, ""), ready(old, ""), ready(old, "a")}, "201", nil},
		"no date is oldest":   {[]contract.Summary{ready("", "a"), ready(old, "b"), ready(old, "b")}, "120", nil},
	} {
		index := indexOf(c.copies...)
		if offer := index.Changes().Put["doom"]; order(index) != c.order || !slices.Equal(offer.Warnings, c.warnings) || offer.PeerCount != len(c.copies) {
			t.Errorf("%s: %+v from %s", name, offer, order(index))
		}
	}
}

func TestOnePeerCannotRetitleAGame(t *testing.T) {
	odd := ready(old, "a")
	odd.Title, odd.Size = "Rude", 1<<50
	if offer := indexOf(odd, ready(old, "a"), ready(old, "a")).Changes().Put["doom"]; offer.Title != "Doom" || offer.Size != 0 {
		t.Errorf("got %+v", offer)
	}
}

func TestOfferGoesWithItsLastHolder(t *testing.T) {
	index := indexOf(ready(old, "a"))
	index.Changes()
	index.Set("0", "doom", contract.Summary{})
	if change := index.Changes(); !slices.Equal(change.Deleted, []string{"doom"}) || len(index.copies)+len(index.counts) != 0 {
		t.Errorf("got %+v", change)
	}
}

func TestTrustAdmitsOnlySignedContent(t *testing.T) {
	public, organiser, _ := ed25519.GenerateKey(nil)
	_, stranger, _ := ed25519.GenerateKey(nil)
	signature := manifest.Sign(organiser, "doom", old, "a")
	index := indexOf(
		ready(old, "a", signature),
		ready(old, "a"), // The same content needs no signature of its own.
		ready(old, "altered", signature),
		ready(newer, "a", signature),
		ready(newer, "b", manifest.Sign(stranger, "doom", newer, "b")),
		ready(newer, "c", manifest.Sign(organiser, "quake", newer, "c")),
		ready(newer, ""),
	)
	index.Trust([]ed25519.PublicKey{public})
	want := contract.Offer{ID: "doom", Title: "Doom", LatestVersion: old, ManifestHash: "a", PeerCount: 2, Signed: true}
	if got := index.Changes().Put["doom"]; !reflect.DeepEqual(got, want) || order(index) != "01" || len(index.Holders("doom")[1].Signatures) != 1 {
		t.Errorf("got %+v from %s", got, order(index))
	}
	index.Set("0", "doom", contract.Summary{})
	if order(index) != "" {
		t.Errorf("with no signature left, the sources are %s", order(index))
	}
	if index.Trust(nil); index.Changes().Put["doom"].PeerCount != 6 {
		t.Errorf("with no key trusted, the sources are %s", order(index))
	}
}

// BenchmarkRoom is one node's work when every peer of a room gains a game.
func BenchmarkRoom(b *testing.B) {
	for _, peers := range []int{50, 200, 1000} {
		b.Run(fmt.Sprint(peers), func(b *testing.B) {
			for b.Loop() {
				index := New()
				for i := range peers {
					index.Set(fmt.Sprint(i), "doom", ready(old, "a"))
					index.Changes()
				}
			}
		})
	}
}
