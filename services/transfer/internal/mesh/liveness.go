package mesh

import (
	"context"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// QUIC pings a connection that has been silent for pingAfter. Its own time-out
// would add twice that, so staleAfter is watched here and idleTimeout only backs it up.
const (
	pingAfter   = 19 * time.Second
	staleAfter  = 26 * time.Second
	idleTimeout = 2 * pingAfter
	staleCheck  = 2 * time.Second
)

const (
	probeTimeout   = time.Second
	goodbyeTimeout = 200 * time.Millisecond
)

// dropStale counts checks and not time, so this PC's own sleep is not held against a peer.
func (m *Mesh) dropStale() {
	for tick := pace.Tick(staleCheck); ; {
		select {
		case <-m.ctx.Done():
			return
		case <-tick:
		}
		peers, _ := m.Peers()
		for _, peer := range peers {
			if received := peer.conn.ConnectionStats().PacketsReceived; received != peer.received {
				peer.received, peer.silence = received, 0
			} else if peer.silence += staleCheck; peer.silence >= staleAfter {
				hangUp(peer.conn, Rejection{Reason: leaving})
			}
		}
	}
}

func pong(_ context.Context, _ *Peer, _ wire.Frame, stream Stream) error {
	return wire.Write(stream, wire.TypePong, nil)
}

// answers reports whether the connection still leads to a running node.
func (p *Peer) answers(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	return p.Ask(ctx, wire.TypePing, nil, func(stream Stream) error {
		_, err := wire.ReadAtMost(stream, wire.MaxRequest)
		return err
	}) == nil
}

func (m *Mesh) sayGoodbye() {
	ctx, cancel := context.WithTimeout(m.ctx, goodbyeTimeout)
	defer cancel()
	peers, _ := m.Peers()
	var all sync.WaitGroup
	for _, peer := range peers {
		all.Go(func() { _ = peer.Tell(ctx, wire.TypeGoodbye, wire.Goodbye{PeerID: m.config.Identity.PeerID}) })
	}
	all.Wait()
}

// hearGoodbye ignores the ID in the message: a peer speaks only for itself.
func (m *Mesh) hearGoodbye(_ context.Context, peer *Peer, _ wire.Frame, _ Stream) error {
	hangUp(peer.conn, Rejection{Reason: leaving})
	return nil
}
