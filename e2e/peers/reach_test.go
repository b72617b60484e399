package peers_test

import (
	"io"
	"net"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/grandcat/zeroconf"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// tripwire counts the packets that reach an address on a host.
func tripwire(t *testing.T, host *lan.Host, address string) *atomic.Int32 {
	t.Helper()
	var socket net.PacketConn
	var err error
	if host.Do(func() { socket, err = net.ListenPacket("udp4", address) }); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	packets := new(atomic.Int32)
	go func() {
		for {
			if _, _, err := socket.ReadFrom(make([]byte, 2000)); err != nil {
				return
			}
			packets.Add(1)
		}
	}()
	return packets
}

// spreadRumours has a raw peer name these addresses as those of its peers.
func spreadRumours(conn *rawpeer.Conn, addresses ...string) {
	var peers []object
	for _, address := range addresses {
		peers = append(peers, object{"peer_id": uuid.NewString(), "listen_addr": address})
	}
	conn.Serve(func(request rawpeer.Message, reply io.Writer) {
		if request.Type == "GetPeers" {
			_, _ = reply.Write(rawpeer.Frame("Peers", object{"peers": peers}))
		}
	})
}

func TestOnlyPrivateOrNamedAddressesAreDialled(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	host, router := party.Host(), party.Host()
	router.AddDeadEnd("203.0.113.1/24")
	router.AddDeadEnd("192.168.9.1/24")
	host.Route("203.0.113.0/24", router)
	host.Route("192.168.9.0/24", router)
	public, named, private := tripwire(t, router, "203.0.113.1:7001"), tripwire(t, router, "203.0.113.1:7002"), tripwire(t, router, "192.168.9.1:7003")
	loopback := tripwire(t, host, "127.0.0.1:7004")

	n := node.Start(t, "n", node.On(host), node.Flags("--peer", "203.0.113.1:7002"))
	spreadRumours(rawpeer.New(t, router).MustDial(n.Addr()), "203.0.113.1:7001", "127.0.0.1:7004", "192.168.9.1:7003")
	testkit.Eventually(t, "the named and the private address are dialled", func() bool { return named.Load() > 0 && private.Load() > 3 })
	if public.Load()+loopback.Load() > 0 {
		t.Errorf("on a peer's word, %d packets went to a public address and %d to loopback", public.Load(), loopback.Load())
	}
}

func TestLoopbackNodeSendsNothingBeyondLoopback(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	host, other := party.Host(), party.Host()
	host.DisableIPv6() // The kernel's own chatter would be counted.
	before := host.Traffic().Sent
	a := node.Start(t, "a", node.On(host), node.Flags("--no-mdns", "--listen", "127.0.0.1:7001", "--peer", other.Addr(7478), "--peer", "some-name"))
	node.Start(t, "b", node.On(host), node.Flags("--listen", "127.0.0.1:7002", "--peer", "localhost:7001"))
	a.WaitPeers(1)
	waitFinding(t, a, "peer_unreachable")
	waitFinding(t, a, "inbound_open")
	time.Sleep(3 * time.Second) // Nothing happening cannot be waited for.
	if sent := host.Traffic().Sent - before; sent != 0 {
		t.Errorf("%d bytes left the host", sent)
	}
}

func adapterOf(t *testing.T) []net.Interface {
	adapter, err := net.InterfaceByName(lan.Adapter)
	if err != nil {
		t.Fatal(err)
	}
	return []net.Interface{*adapter}
}

func TestAnnouncementsCarryTheRecordsAndOtherVersionsAreIgnored(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	host := party.Host()
	var resolver *zeroconf.Resolver
	var newer *zeroconf.Server
	var err error
	host.Do(func() {
		records := []string{"peer_id=" + uuid.NewString(), "proto_ver=2", "hostname=future-pc"}
		if newer, err = zeroconf.RegisterProxy("newer", "_lanspread._udp", "local.", 7001, "newer", []string{host.IP().String()}, records, adapterOf(t)); err == nil {
			resolver, err = zeroconf.NewResolver(zeroconf.SelectIPTraffic(zeroconf.IPv4), zeroconf.SelectIfaces(adapterOf(t)))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	defer newer.Shutdown()
	dialled := tripwire(t, host, ":7001")

	n := node.Start(t, "n", node.On(party.Host()))
	waitFinding(t, n, "must_upgrade")
	entries := make(chan *zeroconf.ServiceEntry, 16)
	if err := resolver.Browse(t.Context(), "_lanspread._udp", "local.", entries); err != nil {
		t.Fatal(err)
	}
	entry := receive(t, entries)
	for entry.Instance == "newer" {
		entry = receive(t, entries)
	}
	hasRev := slices.ContainsFunc(entry.Text, func(record string) bool { return strings.HasPrefix(record, "library_rev=") })
	if !slices.Contains(entry.Text, "peer_id="+n.Status().PeerID) || !slices.Contains(entry.Text, "proto_ver=1") || !hasRev || entry.Port != 7478 {
		t.Errorf("got %+v", entry)
	}
	if dialled.Load() > 0 {
		t.Error("a node of another version was dialled")
	}
}
