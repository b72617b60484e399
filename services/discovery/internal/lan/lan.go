// Package lan knows this PC's network interfaces, and which addresses lie within
// the party's reach.
package lan

import (
	"net"
	"net/netip"
	"slices"
)

// Interface is an adapter that is up, with its addresses.
type Interface struct {
	net.Interface
	Prefixes []netip.Prefix
}

// Network is the PC as an endpoint bound to one address sees it.
type Network struct {
	// Listen is the bound address; its IP may be unspecified.
	Listen netip.AddrPort
	// Interfaces leaves out loopback, and addresses that Listen does not cover.
	Interfaces []Interface
}

// Survey reads the interfaces.
func Survey(listen netip.AddrPort) (Network, error) {
	network := Network{Listen: listen}
	if network.LoopbackOnly() {
		return network, nil
	}
	adapters, err := net.Interfaces()
	for _, adapter := range adapters {
		if adapter.Flags&(net.FlagUp|net.FlagRunning|net.FlagLoopback) != net.FlagUp|net.FlagRunning {
			continue
		}
		found := Interface{Interface: adapter}
		addresses, _ := adapter.Addrs() // One that has just gone has none.
		for _, address := range addresses {
			prefix, err := netip.ParsePrefix(address.String())
			if err == nil && usable(prefix.Addr()) && (listen.Addr().IsUnspecified() || listen.Addr() == prefix.Addr()) {
				found.Prefixes = append(found.Prefixes, prefix)
			}
		}
		if len(found.Prefixes) > 0 {
			network.Interfaces = append(network.Interfaces, found)
		}
	}
	return network, err
}

// usable leaves out IPv6 link-local addresses, which mean nothing without their zone.
func usable(ip netip.Addr) bool {
	return ip.Zone() == "" && (ip.IsGlobalUnicast() || ip.Is4() && ip.IsLinkLocalUnicast())
}

// Equal reports whether nothing that matters to peers differs.
func (n Network) Equal(other Network) bool {
	return n.Listen == other.Listen && slices.EqualFunc(n.Interfaces, other.Interfaces, func(a, b Interface) bool {
		return a.Index == b.Index && a.Flags == b.Flags && slices.Equal(a.Prefixes, b.Prefixes)
	})
}

// LoopbackOnly reports whether nothing may leave this PC.
func (n Network) LoopbackOnly() bool { return n.Listen.Addr().IsLoopback() }

// Attached reports whether ip is in one of this PC's subnets.
func (n Network) Attached(ip netip.Addr) bool {
	return n.anyPrefix(func(prefix netip.Prefix) bool { return prefix.Contains(ip) })
}

// Own reports whether ip is this PC's.
func (n Network) Own(ip netip.Addr) bool {
	return ip.IsLoopback() || n.anyPrefix(func(prefix netip.Prefix) bool { return prefix.Addr() == ip })
}

// MayDial reports whether an address that the user did not name may be dialled.
func (n Network) MayDial(address netip.AddrPort) bool {
	ip := address.Addr()
	switch {
	case address.Port() == 0 || ip.Is4In6():
		return false
	case ip.IsLoopback():
		return n.LoopbackOnly() || n.Listen.Addr().IsUnspecified()
	case n.LoopbackOnly() || !usable(ip) || n.anyPrefix(func(prefix netip.Prefix) bool { return isBroadcast(prefix, ip) }):
		return false
	}
	return ip.IsPrivate() || n.Attached(ip)
}

func isBroadcast(prefix netip.Prefix, ip netip.Addr) bool {
	return ip.Is4() && prefix.Bits() < 31 && prefix.Contains(ip) && !prefix.Contains(ip.Next())
}

func (n Network) anyPrefix(matches func(netip.Prefix) bool) bool {
	return slices.ContainsFunc(n.Interfaces, func(i Interface) bool { return slices.ContainsFunc(i.Prefixes, matches) })
}

// Multicast returns the interfaces that can carry mDNS, and their IPv4 addresses.
func (n Network) Multicast() (adapters []net.Interface, ips []string) {
	for _, i := range n.Interfaces {
		before := len(ips)
		for _, prefix := range i.Prefixes {
			if prefix.Addr().Is4() && i.Flags&net.FlagMulticast != 0 {
				ips = append(ips, prefix.Addr().String())
			}
		}
		if len(ips) > before {
			adapters = append(adapters, i.Interface)
		}
	}
	return adapters, ips
}
