package lan

import (
	"net/netip"
	"os"
	"strings"
)

// Neighbours returns the IPv4 hosts in the system's ARP table, or none if it
// cannot be read.
func Neighbours() (ips []netip.Addr) {
	table, _ := os.ReadFile("/proc/net/arp")
	for line := range strings.Lines(string(table)) {
		// The third column is 0x0 while a host has not answered.
		if fields := strings.Fields(line); len(fields) > 2 && fields[2] != "0x0" {
			if ip, err := netip.ParseAddr(fields[0]); err == nil {
				ips = append(ips, ip)
			}
		}
	}
	return ips
}
