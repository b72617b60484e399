package book

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

func emptyBook(t *testing.T) *Book {
	t.Helper()
	t.Parallel()
	x, err := index.Open("", testkit.Logger(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = x.Close() })
	b, err := Open(x, true, testkit.Logger(t))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func offered(peers int, ids ...string) Demand {
	demand := Demand{Offers: map[string]contract.Offer{}, Here: map[string]bool{}}
	for _, id := range ids {
		demand.Offers[id] = contract.Offer{ID: id, Title: id, PeerCount: peers}
	}
	return demand
}

func TestFloodOfOffersCrowdsNothingOut(t *testing.T) {
	b := emptyBook(t)
	b.room.games = 10
	b.local = map[string]contract.Entry{"zlocal": {Title: "Local"}}
	b.Learn(offered(1, "zhere", "zknown", "zleft"))
	flood := offered(1, "zknown")
	for i := range 100 {
		flood.Offers[fmt.Sprint(i)] = contract.Offer{PeerCount: 1}
	}
	flood.Here["zhere"], flood.Offers["zpopular"] = true, contract.Offer{PeerCount: 2}
	b.Learn(flood)
	entries := b.Entries()
	for id, stays := range map[string]bool{"zlocal": true, "zhere": true, "zknown": true, "zpopular": true, "zleft": false} {
		if _, found := entries[id]; found != stays {
			t.Errorf("%s is in the catalog: %v", id, found)
		}
	}
	if stored, _, _ := b.sets.learnt.Briefs(); len(entries) != 11 || len(stored) != 10 {
		t.Errorf("%d entries, %d of them stored", len(entries), len(stored))
	}
}

func TestCoversFromPeersStayWithinTheirRoom(t *testing.T) {
	b := emptyBook(t)
	var cover bytes.Buffer
	if err := png.Encode(&cover, image.NewGray(image.Rect(0, 0, 140, 100))); err != nil {
		t.Fatal(err)
	}
	b.room.bytes = 2 * cover.Len()
	demand := offered(1, "a", "b", "c")
	pupil := Pupil{Book: b, Demand: func() Demand { return demand }, tries: map[string]try{}}
	pupil.Fetch = func(context.Context, string) (contract.Details, error) {
		return contract.Details{Cover: cover.Bytes()}, nil
	}
	covered := func(want string) {
		t.Helper()
		b.Learn(demand)
		for !pupil.round(t.Context()).IsZero() {
			continue // A slow machine needs more rounds.
		}
		got := ""
		for _, id := range []string{"a", "b", "c", "z"} {
			if stored, _ := b.sets.learntCovers.Bulk(id); len(stored) > 0 {
				got += id
			}
		}
		if got != want {
			t.Errorf("covers of %q are kept, want %q", got, want)
		}
	}
	covered("ab")
	demand.Offers["z"] = contract.Offer{ID: "z", PeerCount: 5}
	covered("az")
}
