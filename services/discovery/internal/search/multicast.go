package search

import (
	"context"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/discovery/internal/dialer"
	"github.com/lanspread/lanspread/services/discovery/internal/lan"
	"github.com/lanspread/lanspread/services/discovery/internal/mdns"
)

const (
	neighbourInterval = 2 * time.Second
	// A lonely node's questions are answered more often than this, if it can hear.
	deafAfter = 15 * time.Second
)

func (s *Search) multicast(ctx context.Context, now situation) {
	mdns.Node{
		Network: now.network, PeerID: s.env.Identity.PeerID, Instance: now.instance, Log: s.env.Log,
		LibraryRev: func() uint64 {
			status, _ := s.library.Get(contract.Sole)
			return status.Rev
		},
		PeerCount:  s.links.Len,
		OnSighting: func(sighting mdns.Sighting) { s.sighted(now.network, sighting) },
		OnVoice: func(ip netip.Addr) {
			s.mu.Lock()
			s.seen.lastHeard = time.Now()
			_, incompatible := s.seen.versions[ip]
			s.mu.Unlock()
			if !incompatible {
				s.guess(ip)
			}
		},
		OnTrouble: func(err error) {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.seen.trouble = err
		},
	}.Run(ctx)
}

func (s *Search) sighted(network lan.Network, sighting mdns.Sighting) {
	// Of a node's addresses, the one in this PC's subnet is the one that people know.
	ip := sighting.Addresses[max(0, slices.IndexFunc(sighting.Addresses, func(a netip.AddrPort) bool { return network.Attached(a.Addr()) }))].Addr()
	s.mu.Lock()
	maps.DeleteFunc(s.seen.versions, func(at netip.Addr, v otherVersion) bool { return at == ip || v.old() })
	compatible := sighting.ProtoVer == contract.ProtocolVersion
	if !compatible && len(s.seen.versions) < maxOtherVersions {
		s.seen.versions[ip] = otherVersion{sighting, time.Now()}
	}
	s.mu.Unlock()
	for _, address := range sighting.Addresses {
		if compatible && !address.Addr().IsLoopback() {
			s.dialer.Hint(contract.PeerAddress{PeerID: sighting.PeerID, Address: address}, dialer.Announced)
		}
	}
}

// askNeighbours is the way in for a PC whose firewall drops even mDNS answers.
// Nodes that hear its questions dial it in vain, but that leaves their addresses
// in its ARP table. So a lonely node tries those, and scans no subnet.
func (s *Search) askNeighbours(ctx context.Context) {
	for {
		var lonely <-chan time.Time
		changed := s.links.Changed()
		if s.links.Len() == 0 {
			lonely = time.After(neighbourInterval)
		}
		select {
		case <-ctx.Done():
			return
		case <-changed:
			continue
		case <-lonely:
		}
		s.mu.Lock()
		deaf := time.Since(s.seen.lastHeard) > deafAfter
		s.mu.Unlock()
		if deaf {
			for _, ip := range lan.Neighbours() {
				s.guess(ip)
			}
		}
	}
}

func (s *Search) guess(ip netip.Addr) {
	s.dialer.Hint(contract.PeerAddress{Address: netip.AddrPortFrom(ip, config.PeerPort)}, dialer.Guessed)
}
