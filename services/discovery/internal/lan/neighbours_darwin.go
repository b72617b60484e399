package lan

import (
	"net/netip"

	"golang.org/x/net/route"
	"golang.org/x/sys/unix"
)

// Neighbours returns the IPv4 hosts in the system's ARP table, or none if it
// cannot be read.
func Neighbours() (ips []netip.Addr) {
	table, _ := route.FetchRIB(unix.AF_INET, unix.NET_RT_FLAGS, unix.RTF_LLINFO)
	messages, _ := route.ParseRIB(unix.NET_RT_FLAGS, table)
	for _, message := range messages {
		if entry, ok := message.(*route.RouteMessage); ok && len(entry.Addrs) > unix.RTAX_DST {
			if host, ok := entry.Addrs[unix.RTAX_DST].(*route.Inet4Addr); ok {
				ips = append(ips, netip.AddrFrom4(host.IP))
			}
		}
	}
	return ips
}
