package mesh

import (
	"context"
	"net"
	"net/netip"
	"time"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const dialTimeout = 4 * time.Second

// Dial connects to whoever listens at address.
func (m *Mesh) Dial(ctx context.Context, address netip.AddrPort) (*Peer, error) {
	conn, err := m.transport.Dial(ctx, net.UDPAddrFromAddrPort(address), m.ClientTLS(""), quicConfig())
	if err != nil {
		return nil, err
	}
	return m.join(conn, false)
}

func (m *Mesh) accept() {
	for {
		conn, err := m.listener.Accept(m.ctx)
		if err != nil {
			return
		}
		m.spawn(func() { _, _ = m.join(conn, true) })
	}
}

func hangUp(conn *quic.Conn, _ error) { _ = conn.CloseWithError(0, "") }

func (m *Mesh) join(conn *quic.Conn, inbound bool) (*Peer, error) {
	key, err := keyOf(conn.ConnectionState().TLS)
	if err != nil {
		return nil, err
	}
	mine, theirs := wire.Hello{PeerID: m.config.Identity.PeerID, Name: m.name, Features: m.features}, wire.Hello{}
	var stream *quic.Stream
	if inbound {
		if stream, err = conn.AcceptStream(m.ctx); err == nil {
			if err = wire.Expect(stream, wire.TypeHello, &theirs); err == nil {
				err = wire.Write(stream, wire.TypeHelloAck, mine)
			}
		}
	} else if stream, err = conn.OpenStream(); err == nil {
		if err = wire.Write(stream, wire.TypeHello, mine); err == nil {
			err = wire.Expect(stream, wire.TypeHelloAck, &theirs)
		}
	}
	if err != nil {
		hangUp(conn, err)
		return nil, err
	}
	from := addrPort(conn.RemoteAddr())
	peer := &Peer{ID: theirs.PeerID, Key: key, IP: from.Addr(), Address: from, Inbound: inbound, conn: conn, name: theirs.Name, features: theirs.Features}
	m.mu.Lock()
	m.peers[peer.ID] = peer
	m.notify()
	m.mu.Unlock()
	m.spawn(func() {
		m.acceptStreams(peer)
		hangUp(conn, nil)
		m.mu.Lock()
		defer m.mu.Unlock()
		if m.peers[peer.ID] == peer {
			delete(m.peers, peer.ID)
			m.notify()
		}
	})
	return peer, nil
}
