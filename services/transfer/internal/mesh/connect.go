package mesh

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"time"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	dialTimeout      = 4 * time.Second
	handshakeTimeout = 8 * time.Second
)

// Dial connects to whoever listens at address, and returns that peer also if it
// was connected already. A node that answers but cannot be one gives a Rejection.
// Given a peerID, it goes no further than TLS with any other node.
func (m *Mesh) Dial(ctx context.Context, address netip.AddrPort, peerID string) (*Peer, error) {
	select {
	case <-m.started:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	conn, err := m.connect(ctx, address, peerID)
	if err != nil {
		return nil, err
	}
	peer, err := m.join(ctx, conn, false)
	if rejection, ok := errors.AsType[*Rejection](err); ok && rejection.Reason == duplicate {
		if peer, ok := m.Peer(rejection.PeerID); ok {
			return peer, nil
		}
	}
	return peer, err
}

func (m *Mesh) connect(ctx context.Context, address netip.AddrPort, peerID string) (*quic.Conn, error) {
	ip := address.Addr().Unmap()
	config, done := m.door.outgoing(ip)
	defer done()
	conn, err := m.transport.Dial(ctx, net.UDPAddrFromAddrPort(address), m.ClientTLS(peerID), config)
	if err == nil && !m.door.count(conn.Context(), ip) {
		hangUp(conn, Rejection{Reason: Full})
		return nil, &Rejection{Reason: Full}
	}
	return conn, err
}

func (m *Mesh) accept() {
	for {
		conn, err := m.listener.Accept(m.ctx)
		if err != nil {
			return
		}
		m.spawn(func() {
			defer m.door.greeted(conn.Context())
			_, _ = m.join(m.ctx, conn, true) // It has reported what is worth knowing.
		})
	}
}

// join takes a connection through the handshake, or closes it.
func (m *Mesh) join(ctx context.Context, conn *quic.Conn, inbound bool) (*Peer, error) {
	key, _ := keyOf(conn.ConnectionState().TLS) // TLS has refused a peer with none.
	peer := &Peer{ID: identity.PeerID(key), Key: key, IP: addrPort(conn.RemoteAddr()).Addr(), Inbound: inbound, conn: conn, shares: map[*byte]any{}}

	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	shake := handshake{mesh: m, peer: peer}
	err := shake.run(ctx)
	if err == nil {
		return peer, nil
	}
	rejection, ok := rejectionBy(err)
	if !ok {
		rejection, ok = errors.AsType[*Rejection](err)
	}
	if !ok && wire.CodeOf(err) == "" {
		hangUp(conn, Rejection{Reason: leaving})
		return nil, err
	} else if !ok {
		rejection = &Rejection{Reason: Misbehaved}
	}
	hangUp(conn, m.ownSide(*rejection))
	rejection.PeerID, rejection.IP = peer.ID, peer.IP
	if rejection.Reason != sameKey || key.Equal(m.config.Identity.Public()) {
		m.report(*rejection)
	}
	return nil, rejection
}

// ownSide is a rejection as the other node is told it.
func (m *Mesh) ownSide(rejection Rejection) Rejection {
	told := Rejection{Reason: rejection.Reason, Twin: rejection.Twin}
	if hello := m.hello(); told.Reason == OtherVersion || told.Reason == sameKey {
		told.Name, told.ProtoVer, told.Instance = hello.Name, hello.ProtoVer, hello.Instance
	}
	return told
}
