package mesh

import (
	"context"
	"time"

	"golang.org/x/time/rate"
)

const maxPeers = 1000

// admit makes peer the one connection to its node. When two nodes dial each other
// at once, the one that decides keeps the first connection, and the other follows.
func (m *Mesh) admit(ctx context.Context, peer *Peer, decides bool) error {
	peer.Since, peer.source = time.Now(), sourceTowards(peer.Address)
	peer.strikes = rate.NewLimiter(strikesPerSecond, strikeBurst)
	var dead *Peer
	for {
		old, err := m.replace(dead, peer)
		switch {
		case old == nil:
			return err
		case old.instance == peer.instance && !decides:
		case !old.answers(ctx):
			// The node has restarted, or has a new address.
		case old.instance == peer.instance:
			return &Rejection{Reason: duplicate}
		default:
			return &Rejection{Reason: Twin, Name: peer.name, Twin: old.Address}
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		dead = old
	}
}

// replace admits peer unless a connection other than dead is in the way, which it returns.
func (m *Mesh) replace(dead, peer *Peer) (inTheWay *Peer, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	old := m.peers[peer.ID]
	switch {
	case m.ctx.Err() != nil:
		return nil, m.ctx.Err()
	case peer.Context().Err() != nil:
		return nil, context.Cause(peer.Context())
	case old != nil && old != dead:
		return old, nil
	case old == nil && len(m.peers) >= maxPeers:
		return nil, &Rejection{Reason: Full}
	case old != nil:
		m.running.Go(func() { hangUp(old.conn, Rejection{Reason: duplicate}) })
	}
	m.peers[peer.ID] = peer
	m.notify()
	m.running.Go(func() { m.keep(peer) })
	return nil, nil
}

// keep serves a peer for as long as its connection lasts.
func (m *Mesh) keep(peer *Peer) {
	m.config.Log.Debug("peer connected", "peer", peer.ID, "name", peer.Name(), "address", peer.Address)
	for _, attend := range m.attendants {
		m.spawn(func() { attend(peer) })
	}
	m.acceptStreams(peer)
	hangUp(peer.conn, Rejection{Reason: leaving})
	<-peer.Done()
	cause := context.Cause(peer.Context())
	m.config.Log.Debug("peer gone", "peer", peer.ID, "cause", cause)
	if rejection, ok := rejectionBy(cause); ok && rejection.Reason == Twin {
		rejection.PeerID, rejection.IP = peer.ID, peer.IP
		m.report(*rejection)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.peers[peer.ID] == peer {
		delete(m.peers, peer.ID)
		m.notify()
	}
}
