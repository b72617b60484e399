package search

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/discovery/internal/lan"
	"github.com/lanspread/lanspread/services/discovery/internal/mdns"
)

const (
	maxOtherVersions = 100
	versionMemory    = 10 * time.Minute
	// silenceGrace is how long multicast may stay silent before that means anything.
	silenceGrace = 3 * time.Second
)

// observations is what one search has learnt for doctor.
type observations struct {
	situation
	since     time.Time
	lastHeard time.Time
	trouble   error
	versions  map[netip.Addr]otherVersion
}

type otherVersion struct {
	mdns.Sighting
	at time.Time
}

func (v otherVersion) old() bool { return time.Since(v.at) > versionMemory }

// Findings tells of the interfaces, of multicast, and of nodes that announce
// another protocol version.
func (s *Search) Findings() []contract.Finding {
	links := s.links.Rows()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.seen.instance == "" {
		return []contract.Finding{{Code: "no_endpoint", Severity: contract.Problem, Message: "No peers are looked for, because the transfer service is not listening.", Remedy: "Start the transfer service, or read in its log why it cannot start."}}
	}
	findings := interfaces(s.seen.network)
	if !s.seen.network.LoopbackOnly() {
		elsewhere := slices.ContainsFunc(slices.Collect(maps.Values(links)), func(link contract.Link) bool { return !s.seen.network.Own(link.Address.Addr()) })
		findings = append(findings, s.seen.multicast(elsewhere))
	}
	for _, ip := range slices.SortedFunc(maps.Keys(s.seen.versions), netip.Addr.Compare) {
		v := s.seen.versions[ip]
		if _, upgraded := links[v.PeerID]; !upgraded && !v.old() {
			findings = append(findings, contract.OtherVersion(v.Hostname, ip, v.ProtoVer))
		}
	}
	return findings
}

func interfaces(network lan.Network) (findings []contract.Finding) {
	if network.LoopbackOnly() {
		return []contract.Finding{{Code: "loopback_only", Severity: contract.Info, Message: "This node listens on loopback, so only nodes on this PC can be peers.", Remedy: "To join a LAN, start without the listen setting."}}
	}
	for _, adapter := range network.Interfaces {
		var addresses []string
		for _, prefix := range adapter.Prefixes {
			addresses = append(addresses, prefix.String())
		}
		finding := contract.Finding{Code: "interface", Severity: contract.Info, Subject: adapter.Name, Message: fmt.Sprintf("%s has %s.", adapter.Name, strings.Join(addresses, ", "))}
		if !slices.ContainsFunc(adapter.Prefixes, func(p netip.Prefix) bool { return p.Addr().Is4() && !p.Addr().IsLinkLocalUnicast() }) {
			finding.Remedy = "It got no IPv4 address from DHCP. If the other PCs did, check its cable and renew its address."
		}
		findings = append(findings, finding)
	}
	if len(findings) == 0 {
		return []contract.Finding{{Code: "no_network", Severity: contract.Problem, Message: "No network interface is up with an address that peers could reach.", Remedy: "Plug in the cable or join the Wi-Fi, and check that the listen setting, if any, names an address of this PC."}}
	}
	return findings
}

func (o observations) multicast(peersElsewhere bool) contract.Finding {
	const typeOne = "Give one other PC's address with --peer; it passes on the rest."
	adapters, _ := o.network.Multicast()
	switch {
	case o.noMDNS:
		return contract.Finding{Code: "multicast_off", Severity: contract.Info, Message: "Multicast discovery is turned off.", Remedy: typeOne}
	case len(adapters) == 0:
		return contract.Finding{Code: "multicast_failed", Severity: contract.Warning, Message: "No interface can carry IPv4 multicast.", Remedy: typeOne}
	case o.trouble != nil:
		return contract.Finding{Code: "multicast_failed", Severity: contract.Warning, Message: fmt.Sprintf("This PC cannot announce itself: %v.", o.trouble), Remedy: "Close the program that keeps UDP port 5353 to itself. " + typeOne}
	case !o.lastHeard.IsZero():
		return contract.Finding{Code: "multicast_works", Severity: contract.Info, Message: "Other PCs are heard by multicast."}
	case peersElsewhere && time.Since(o.since) > silenceGrace:
		return contract.Finding{Code: "multicast_blocked", Severity: contract.Warning, Message: "There are peers, but none is heard by multicast: the switch or a firewall drops it, or they have it turned off.", Remedy: "Turn off IGMP snooping on the switch and allow UDP port 5353, or start each new PC with --peer and the address of any other."}
	}
	return contract.Finding{Code: "multicast_silent", Severity: contract.Info, Message: "No other PC has been heard by multicast yet.", Remedy: "If others run Lanspread, the switch or a firewall drops it. " + typeOne}
}
