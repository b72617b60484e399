// Package mdns announces this node by multicast and hears of others. What it
// hears is only a hint: anyone can announce anything.
package mdns

import (
	"context"
	"log/slog"
	"net/netip"
	"sync"

	"github.com/lanspread/lanspread/services/discovery/internal/lan"
)

const (
	serviceLabel = "_lanspread"
	serviceType  = serviceLabel + "._udp"
	domain       = "local."
)

// Sighting is another node's announcement.
type Sighting struct {
	PeerID   string
	ProtoVer int
	Hostname string
	// Addresses include those of adapters that lead nowhere.
	Addresses []netip.AddrPort
}

// Node is this node on one unchanging network.
type Node struct {
	Network lan.Network
	PeerID  string
	// Instance tells this node from a clone with its peer ID.
	Instance string
	Log      *slog.Logger

	// LibraryRev and PeerCount return current values.
	LibraryRev func() uint64
	PeerCount  func() int
	// OnSighting gets each answer to a query.
	OnSighting func(Sighting)
	// OnVoice gets the sender of each packet from another PC that speaks of the service.
	OnVoice func(netip.Addr)
	// OnTrouble gets the reason why mDNS does not work, and nil when it does again.
	OnTrouble func(error)
}

// Run announces, browses and listens until ctx ends.
func (n Node) Run(ctx context.Context) {
	adapters, ips := n.Network.Multicast()
	if len(adapters) == 0 {
		return // zeroconf would take an empty list for all interfaces.
	}
	var running sync.WaitGroup
	running.Go(func() { n.advertise(ctx, adapters, ips) })
	running.Go(func() { n.browse(ctx, adapters) })
	running.Go(func() { n.overhear(ctx, adapters) })
	running.Wait()
}

// name is ASCII and fits one DNS label.
func (n Node) name() string { return n.PeerID + "-" + n.Instance[max(0, len(n.Instance)-8):] }
