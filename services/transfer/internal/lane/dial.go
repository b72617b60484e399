package lane

import (
	"context"
	"crypto/tls"
	"net"
	"net/netip"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

const handshakeTimeout = 3 * time.Second

// Dial opens a stream to the port that a peer has named, at the address of its
// QUIC connection and no other.
func Dial(ctx context.Context, network *mesh.Mesh, peer *mesh.Peer, port uint16) (mesh.Stream, error) {
	var from netip.AddrPort
	if bound := network.Addr().Addr(); !bound.IsUnspecified() {
		from = netip.AddrPortFrom(bound, 0)
	}
	dialer := net.Dialer{Timeout: handshakeTimeout}
	socket, err := dialer.DialTCP(ctx, "tcp", from, netip.AddrPortFrom(peer.IP, port))
	if err != nil {
		return nil, err
	}
	return secure(ctx, newBatchingConn(socket, readAhead), tls.Client, network.ClientTLS(peer.ID))
}

func secure(ctx context.Context, socket *batchingConn, side func(net.Conn, *tls.Config) *tls.Conn, config *tls.Config) (stream, error) {
	ctx, cancel := context.WithTimeout(ctx, handshakeTimeout)
	defer cancel()
	config.DynamicRecordSizingDisabled = true
	s := stream{side(socket, config), socket}
	err := s.HandshakeContext(ctx)
	if err != nil {
		s.Abort()
	}
	return s, err
}

func addrPort(address net.Addr) netip.AddrPort {
	tcp, _ := address.(*net.TCPAddr)
	mapped := tcp.AddrPort()
	return netip.AddrPortFrom(mapped.Addr().Unmap(), mapped.Port())
}
