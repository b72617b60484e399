package mesh

import (
	"net"
	"net/netip"
)

// CheckRoutes ends each connection whose packets would now leave from another
// address, or not at all. Waiting for it to go stale would take much longer.
func (m *Mesh) CheckRoutes() {
	peers, _ := m.Peers()
	for _, peer := range peers {
		if sourceTowards(peer.Address) != peer.source {
			hangUp(peer.conn, Rejection{Reason: leaving})
		}
	}
}

// sourceTowards asks the routing table. Connecting a UDP socket sends nothing.
func sourceTowards(address netip.AddrPort) netip.Addr {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(address))
	if err != nil {
		return netip.Addr{}
	}
	defer socket.Close()
	return addrPort(socket.LocalAddr()).Addr()
}
