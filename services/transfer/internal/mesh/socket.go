package mesh

import (
	"crypto/hkdf"
	"crypto/sha256"
	"fmt"
	"net"
	"net/netip"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/pkg/config"
)

func (m *Mesh) bind() (err error) {
	if m.socket, err = openSocket(m.config.Listen); err != nil {
		return fmt.Errorf("listen for peers: %w; choose another address with --listen", err)
	}
	// A key that outlives the process lets a restarted node end its old connections at once.
	resetKey, err := hkdf.Key(sha256.New, m.config.Identity.Key.Seed(), nil, "lanspread stateless reset", len(quic.StatelessResetKey{}))
	if err == nil {
		m.transport = &quic.Transport{
			Conn: packetConn(m.socket), StatelessResetKey: (*quic.StatelessResetKey)(resetKey),
			VerifySourceAddress: m.door.suspect,
			ConnContext:         m.door.knock,
		}
		listening := quicConfig()
		listening.GetConfigForClient = m.door.incoming
		m.listener, err = m.transport.Listen(m.ServerTLS(), listening)
	}
	if err != nil {
		_ = m.socket.Close()
	}
	return err
}

func openSocket(listen string) (*net.UDPConn, error) {
	if listen != "" {
		address, err := net.ResolveUDPAddr("udp", listen)
		if err != nil {
			return nil, err
		}
		return net.ListenUDP("udp", address)
	}
	// The next port comes before a random one, so that remembered addresses stay true.
	for _, port := range []int{config.PeerPort, config.PeerPort + 1} {
		if socket, err := net.ListenUDP("udp", &net.UDPAddr{Port: port}); err == nil {
			return socket, nil
		}
	}
	return net.ListenUDP("udp", nil)
}

func addrPort(address net.Addr) netip.AddrPort {
	udp, _ := address.(*net.UDPAddr)
	mapped := udp.AddrPort()
	return netip.AddrPortFrom(mapped.Addr().Unmap(), mapped.Port())
}
