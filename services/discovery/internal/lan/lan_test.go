package lan

import (
	"net/netip"
	"testing"
)

func TestMayDial(t *testing.T) {
	prefixes := []netip.Prefix{netip.MustParsePrefix("198.51.100.7/24"), netip.MustParsePrefix("10.0.0.7/24"), netip.MustParsePrefix("2001:db8::7/64")}
	open := Network{Listen: netip.MustParseAddrPort("[::]:7478"), Interfaces: []Interface{{Prefixes: prefixes}}}
	closed := Network{Listen: netip.MustParseAddrPort("127.0.0.1:7478")}
	for text, want := range map[string]bool{
		"10.0.0.8:1": true, "192.168.5.5:1": true, "[fd00::1]:1": true, "127.0.0.1:1": true,
		"198.51.100.8:1": true, "[2001:db8::8]:1": true,
		"198.51.101.8:1": false, "[2001:db9::8]:1": false, "[::ffff:203.0.113.1]:1": false, "100.64.0.1:1": false,
		"169.254.1.1:1": false, "[fe80::1%eth0]:1": false,
		"10.0.0.255:1": false, "255.255.255.255:1": false, "224.0.0.251:1": false, "0.0.0.0:1": false, "10.0.0.8:0": false,
	} {
		address := netip.MustParseAddrPort(text)
		if got := open.MayDial(address); got != want {
			t.Errorf("%s: got %t", text, got)
		}
		if closed.MayDial(address) != address.Addr().IsLoopback() {
			t.Errorf("%s: wrong for a node on loopback", text)
		}
	}
	noDHCP := Network{Listen: open.Listen, Interfaces: []Interface{{Prefixes: []netip.Prefix{netip.MustParsePrefix("169.254.3.4/16")}}}}
	if !noDHCP.MayDial(netip.MustParseAddrPort("169.254.1.1:1")) || open.MayDial(netip.AddrPort{}) {
		t.Error("wrong for a LAN with no DHCP, or for no address")
	}
}

func TestNeighboursAreIPv4Hosts(t *testing.T) {
	for _, ip := range Neighbours() {
		if !ip.Is4() || ip.IsUnspecified() {
			t.Errorf("got %s", ip)
		}
	}
}
