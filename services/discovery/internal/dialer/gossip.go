package dialer

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

// A node that peers can dial hears of newcomers from themselves, so it asks
// briskly only for some rounds after its peers have changed.
const (
	briskInterval = 4 * time.Second
	briskRounds   = 5
	slowRounds    = 8
)

// Gossip asks one peer after another, by chance, for the peers that it knows,
// until ctx ends. That is how a PC that nobody can dial hears of newcomers.
func (d *Dialer) Gossip(ctx context.Context) {
	var asking sync.WaitGroup
	defer asking.Wait()
	for count, unchanged := 0, 0; ; unchanged++ {
		select {
		case <-ctx.Done():
			return
		case <-time.After(jitter(briskInterval)):
		}
		links := d.links.Rows()
		if len(links) != count {
			count, unchanged = len(links), 0
		}
		peers := slices.Collect(maps.Keys(links))
		dialled := slices.ContainsFunc(peers, func(id string) bool { return links[id].Inbound })
		if count > 0 && (!dialled || unchanged < briskRounds || unchanged%slowRounds == 0) {
			asking.Go(func() { d.askForPeers(ctx, peers[rand.N(count)]) })
		}
	}
}

func (d *Dialer) askForPeers(ctx context.Context, peerID string) {
	// A peer that does not answer is simply not heard.
	peers, _ := contract.PullPeers.Call(ctx, d.conn, contract.PeerRef{PeerID: peerID})
	if len(peers) > 0 {
		_ = d.links.Sync(ctx) // Hint asks how the source is connected.
	}
	for _, peer := range peers {
		if _, met := d.links.Get(peer.PeerID); !met && peer.PeerID != d.self && peer.PeerID != "" {
			d.Hint(peer, Source(peerID))
		}
	}
}
