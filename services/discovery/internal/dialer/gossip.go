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

const gossipInterval = 4 * time.Second

// Gossip asks one peer after another, by chance, for the peers that it knows,
// until ctx ends. That is how a PC that nobody can dial hears of newcomers.
func (d *Dialer) Gossip(ctx context.Context) {
	var asking sync.WaitGroup
	defer asking.Wait()
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(jitter(gossipInterval)):
		}
		if peers := slices.Collect(maps.Keys(d.links.Rows())); len(peers) > 0 {
			asking.Go(func() { d.askForPeers(ctx, peers[rand.N(len(peers))]) })
		}
	}
}

func (d *Dialer) askForPeers(ctx context.Context, peerID string) {
	// A peer that does not answer is simply not heard.
	peers, _ := contract.PullPeers.Call(ctx, d.conn, contract.PeerRef{PeerID: peerID})
	_ = d.links.Sync(ctx)
	for _, peer := range peers {
		if _, met := d.links.Get(peer.PeerID); !met && peer.PeerID != d.self && peer.PeerID != "" {
			d.Hint(peer, Source(peerID))
		}
	}
}
