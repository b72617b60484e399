// Package lan builds a network of test hosts. A host is a Linux network
// namespace with one cable to a switch and no default route. The switch has a
// namespace of its own, so no packet leaves the test.
//
// The namespaces have no names and last only while the test holds them, so any
// number of tests can use the same addresses at once. They need root.
package lan

import (
	"fmt"
	"net/netip"
	"sync/atomic"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Subnet holds the addresses of all hosts.
var Subnet = netip.MustParsePrefix("10.77.0.0/16")

// A LAN is one switch.
type LAN struct {
	t       testing.TB
	backend *namespace
	counter atomic.Int32
	hosts   atomic.Int32
}

// New builds a switch with no hosts.
func New(t testing.TB) *LAN {
	t.Helper()
	proc.NeedRoot(t, "to make network namespaces")
	testkit.Program(t, "ip")
	l := &LAN{t: t, backend: newNamespace(t)}
	// The switch itself sends nothing, and filters nothing.
	l.backend.setIfPresent("net/ipv6/conf/default/disable_ipv6", "1")
	l.backend.setIfPresent("net/bridge/bridge-nf-call-iptables", "0")
	l.backend.setIfPresent("net/bridge/bridge-nf-call-ip6tables", "0")
	l.backend.ip("link add switch up type bridge mcast_snooping 0")
	return l
}

// Host plugs in a new host.
func (l *LAN) Host() *Host {
	l.t.Helper()
	h := &Host{namespace: newNamespace(l.t), lan: l, port: l.name("port")}
	l.backend.ip(
		fmt.Sprintf("link add %s type veth peer name %s netns %s", h.port, Adapter, h.path()),
		fmt.Sprintf("link set %s master switch up", h.port),
	)
	h.ip("link set lo up", "link set "+Adapter+" up")
	h.NewAddress()
	return h
}

func (l *LAN) name(kind string) string { return fmt.Sprint(kind, l.counter.Add(1)) }

func (l *LAN) nextAddress() netip.Addr {
	n := l.hosts.Add(1) - 1
	address := Subnet.Addr().As4()
	address[2], address[3] = byte(n/250), byte(n%250+1)
	return netip.AddrFrom4(address)
}
