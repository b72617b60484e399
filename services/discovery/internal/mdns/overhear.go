package mdns

import (
	"bytes"
	"context"
	"net"

	"golang.org/x/net/ipv4"

	"github.com/lanspread/lanspread/pkg/pace"
)

var group = &net.UDPAddr{IP: net.IPv4(224, 0, 0, 251), Port: 5353}

// overhear notes who speaks of the service, also between rounds. A PC whose
// firewall drops every answer is noticed only by its questions.
func (n Node) overhear(ctx context.Context, adapters []net.Interface) {
	socket, err := net.ListenMulticastUDP("udp4", &adapters[0], group)
	if err != nil {
		n.Log.Debug("cannot listen to multicast", "error", err)
		return
	}
	defer socket.Close()
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
	for _, adapter := range adapters[1:] {
		_ = ipv4.NewPacketConn(socket).JoinGroup(&adapter, group) // The others still work.
	}
	packet := make([]byte, 9000)
	for {
		size, from, err := socket.ReadFromUDPAddrPort(packet)
		if err != nil && pace.Pause(ctx, retryAfter) != nil {
			return
		}
		if ip := from.Addr().Unmap(); err == nil && bytes.Contains(packet[:size], []byte(serviceLabel)) && !n.Network.Own(ip) {
			n.OnVoice(ip)
		}
	}
}
