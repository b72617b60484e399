package checkup

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	knocks        = 3
	knockPatience = 200 * time.Millisecond
	witnesses     = 3
)

// AnswerDialBack lets a peer learn whether its own port can be reached.
func AnswerDialBack(network *mesh.Mesh) {
	network.Handle(wire.TypeDialBack, mesh.Limit(1, 5, func(_ context.Context, peer *mesh.Peer, _ wire.Frame, stream mesh.Stream) error {
		return wire.Write(stream, wire.TypeDialedBack, wire.DialedBack{Reached: knock(peer.Address)})
	}))
}

// knock sends a QUIC packet of a version that is reserved to be unknown, which
// every endpoint answers. It comes from a new port, because a firewall lets the
// endpoint's own port through as a reply.
func knock(address netip.AddrPort) bool {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(address))
	if err != nil {
		return false
	}
	defer socket.Close()
	packet := make([]byte, 1200)
	copy(packet, "\xc0\x1a\x2a\x3a\x4a\x08"+rand.Text()[:8])
	for range knocks {
		_, _ = socket.Write(packet) // A packet that cannot be sent gets no answer.
		_ = socket.SetReadDeadline(time.Now().Add(knockPatience))
		if _, err := socket.Read(make([]byte, 1500)); err == nil {
			return true
		}
	}
	return false
}

func dialIn(ctx context.Context, network *mesh.Mesh) contract.Finding {
	ctx, cancel := context.WithTimeout(ctx, 2*knocks*knockPatience)
	defer cancel()
	peers, _ := network.Peers()
	// A node on this PC would pass a firewall that stops all others.
	peers = slices.DeleteFunc(peers, func(peer *mesh.Peer) bool { return peer.OnThisPC() && !network.Addr().Addr().IsLoopback() })
	peers = peers[:min(len(peers), witnesses)]
	answers := make(chan *wire.DialedBack, len(peers))
	for _, peer := range peers {
		go func() {
			var answer *wire.DialedBack
			_ = peer.Ask(ctx, wire.TypeDialBack, nil, func(stream mesh.Stream) error { // A silent peer is no witness.
				return wire.ExpectAtMost(stream, 1024, wire.TypeDialedBack, &answer)
			})
			answers <- answer
		}()
	}
	program, _ := os.Executable()
	remedy := firewallRemedy(runtime.GOOS, program, network.Addr().Port())
	finding := contract.Finding{Code: "inbound_unknown", Severity: contract.Info, Message: "No other PC is connected to test whether peers can dial in.", Remedy: "If others run Lanspread and do not appear: " + remedy}
	for range peers {
		if answer := <-answers; answer != nil && answer.Reached {
			return contract.Finding{Code: "inbound_open", Severity: contract.Info, Message: "Peers can dial in."}
		} else if answer != nil {
			finding = contract.Finding{
				Code: "inbound_blocked", Severity: contract.Warning, Remedy: remedy,
				Message: "Peers cannot dial in. This PC still works over connections that it opens, but may miss another PC that is blocked too.",
			}
		}
	}
	return finding
}

func firewallRemedy(system, program string, port uint16) string {
	switch system {
	case "windows":
		// A dismissed firewall prompt leaves a block rule, which beats any allow rule.
		return fmt.Sprintf(`In a Command Prompt run as administrator: netsh advfirewall firewall delete rule name=all dir=in program="%[1]s" & netsh advfirewall firewall add rule name="Lanspread" dir=in action=allow program="%[1]s" enable=yes profile=any`, program)
	case "darwin":
		return "Allow incoming connections for Lanspread under System Settings, Network, Firewall, Options."
	}
	return fmt.Sprintf("Open UDP and TCP port %[1]d and UDP port 5353, as in: sudo ufw allow %[1]d && sudo ufw allow 5353/udp", port)
}
