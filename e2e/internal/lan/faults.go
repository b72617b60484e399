package lan

import (
	"fmt"
)

// A Rate is the speed of a link in bits per second.
type Rate int64

// Units of Rate.
const (
	Mbit Rate = 1_000_000
	Gbit      = 1000 * Mbit
)

// Limit sets the speed of the host's link, both ways. It may be called again.
func (h *Host) Limit(rate Rate) *Host {
	h.t.Helper()
	const shape = "qdisc replace dev %s root tbf rate %dbit burst 256k latency 20ms"
	h.run("tc", fmt.Sprintf(shape, Adapter, rate), "-batch", "-")
	h.lan.backend.run("tc", fmt.Sprintf(shape, h.port, rate), "-batch", "-")
	return h
}

// Unplug pulls the cable. The host keeps its address and sees the link go down.
func (h *Host) Unplug() {
	h.t.Helper()
	h.lan.backend.ip("link set " + h.port + " down")
}

// Plug puts the cable back in.
func (h *Host) Plug() {
	h.t.Helper()
	h.lan.backend.ip("link set " + h.port + " up")
}

// DropAll loses every packet from and to the host, whose link stays up.
func (h *Host) DropAll() (mend func()) {
	h.t.Helper()
	return h.dropOnCable("")
}

// DropMulticast loses all multicast from and to the host.
func (h *Host) DropMulticast() (mend func()) {
	h.t.Helper()
	return h.dropOnCable("meta pkttype multicast")
}

// Lose drops a random share of the packets, such as 0.01, each way.
func (h *Host) Lose(share float64) (mend func()) {
	h.t.Helper()
	// Otherwise a batch of up to 64 KiB would cross the cable, or be lost, as one.
	h.ip("link set " + Adapter + " gso_max_segs 1")
	h.lan.backend.ip("link set " + h.port + " gso_max_segs 1")
	return h.dropOnCable(fmt.Sprintf("numgen random mod 100000 <= %.0f", max(0, share*100000-1)))
}

// BlockInbound is a firewall that lets in only replies to what the host sent.
func (h *Host) BlockInbound() (mend func()) {
	h.t.Helper()
	return h.Firewall("input", "iif lo accept; ct state established,related accept; drop")
}

// Firewall applies nftables rules to the host's "input" or "output".
func (h *Host) Firewall(hook, rules string) (mend func()) {
	h.t.Helper()
	return h.filter("inet "+h.lan.name("fault"), hook, rules)
}

// dropOnCable drops at the receiving ends, so that a sender gets no error.
func (h *Host) dropOnCable(match string) (mend func()) {
	h.t.Helper()
	table := "netdev " + h.lan.name("fault")
	mendHost := h.filter(table, "ingress device "+Adapter, match+" drop")
	mendPort := h.lan.backend.filter(table, "ingress device "+h.port, match+" drop")
	return func() {
		mendHost()
		mendPort()
	}
}

func (n *namespace) filter(table, hook, rules string) (remove func()) {
	n.t.Helper()
	n.run("nft", fmt.Sprintf("table %s {\nchain rules {\ntype filter hook %s priority 0; %s\n}\n}", table, hook, rules), "-f", "-")
	return func() { n.run("nft", "delete table "+table, "-f", "-") }
}
