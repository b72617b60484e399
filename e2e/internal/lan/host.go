package lan

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"sync/atomic"
)

// Adapter is the name of a host's network adapter.
const Adapter = "eth0"

// A Host is one PC on the LAN. It is a [proc.Machine].
type Host struct {
	*namespace
	lan     *LAN
	port    string // the switch's end of the cable
	address atomic.Pointer[netip.Addr]
}

// IP returns the host's address.
func (h *Host) IP() netip.Addr { return *h.address.Load() }

// Addr returns the host's address with a port.
func (h *Host) Addr(port uint16) string { return netip.AddrPortFrom(h.IP(), port).String() }

// NewAddress gives the host another address, as DHCP might.
func (h *Host) NewAddress() netip.Addr {
	h.t.Helper()
	address := h.lan.nextAddress()
	h.ip("address flush dev "+Adapter+" scope global",
		fmt.Sprintf("address add %s/%d broadcast + dev %s", address, Subnet.Bits(), Adapter))
	h.address.Store(&address)
	return address
}

// DropAddress leaves the host with no address until NewAddress.
func (h *Host) DropAddress() {
	h.t.Helper()
	h.ip("address flush dev " + Adapter + " scope global")
}

// AddDeadEnd adds an adapter that is up and leads nowhere, like that of a VPN
// or a virtual machine. Its address is given as in "192.168.56.1/24".
func (h *Host) AddDeadEnd(address string) {
	h.t.Helper()
	name := h.lan.name("vpn")
	h.lan.backend.ip(fmt.Sprintf("link add %s up type veth peer name %s netns %s", name, name, h.path()))
	h.ip("address add "+address+" dev "+name, "link set "+name+" up")
}

// DialContext connects from the host to a numeric address. It fits http.Transport.
func (h *Host) DialContext(ctx context.Context, network, address string) (conn net.Conn, err error) {
	// A name would be looked up, and dialled, by goroutines outside the host.
	if _, err := netip.ParseAddrPort(address); err != nil {
		return nil, fmt.Errorf("a test host dials numeric addresses only: %w", err)
	}
	dial := func() { conn, err = new(net.Dialer).DialContext(ctx, network, address) }
	if failure := inNamespace(h.handle, dial); failure != nil {
		return nil, failure
	}
	return conn, err
}
