//go:build !linux && !windows

package lan

import "net/netip"

// Neighbours is empty here. The macOS firewall lets mDNS through even when it
// blocks everything else, so nothing needs the ARP table.
func Neighbours() []netip.Addr { return nil }
