package lan

// Route sends the host's packets for a subnet, such as "192.168.9.0/24", to another host.
func (h *Host) Route(subnet string, via *Host) {
	h.t.Helper()
	h.ip("route add " + subnet + " via " + via.IP().String())
}

// DisableIPv6 turns IPv6 off on the host's adapter.
func (h *Host) DisableIPv6() {
	h.t.Helper()
	h.setIfPresent("net/ipv6/conf/"+Adapter+"/disable_ipv6", "1")
}
