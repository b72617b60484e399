//go:build !linux && !windows && !darwin

package lan

import "net/netip"

// Neighbours knows no ARP table on this system.
func Neighbours() []netip.Addr { return nil }
