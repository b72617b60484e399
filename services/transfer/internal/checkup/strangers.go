package checkup

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

const (
	maxStrangers = 100
	// strangerMemory outlasts the pause between two dials of a node that refuses.
	strangerMemory = 3 * time.Minute
)

// Strangers remembers the nodes that lately could not become peers.
type Strangers struct {
	mu   sync.Mutex
	seen map[netip.Addr]stranger
}

type stranger struct {
	mesh.Rejection
	at time.Time
}

// Note reports whether a rejection is news.
func (s *Strangers) Note(rejection mesh.Rejection) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.forget()
	old, known := s.seen[rejection.IP]
	if !known && len(s.seen) >= maxStrangers {
		return false
	}
	if s.seen == nil {
		s.seen = map[netip.Addr]stranger{}
	}
	s.seen[rejection.IP] = stranger{rejection, time.Now()}
	return !known || old.Reason != rejection.Reason
}

func (s *Strangers) forget() {
	maps.DeleteFunc(s.seen, func(_ netip.Addr, one stranger) bool { return time.Since(one.at) > strangerMemory })
}

// Findings leaves out the strangers that have become peers since.
func (s *Strangers) Findings(network *mesh.Mesh) (findings []contract.Finding) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.forget()
	peers, _ := network.Peers()
	for ip, one := range s.seen {
		// A clone that gave way has a new ID.
		joined := func(peer *mesh.Peer) bool {
			if one.Reason == mesh.Twin {
				return peer.IP == ip && peer.Since.After(one.at)
			}
			return peer.ID == one.PeerID
		}
		if !slices.ContainsFunc(peers, joined) {
			findings = append(findings, describe(one.Rejection))
		}
	}
	slices.SortFunc(findings, func(a, b contract.Finding) int { return cmp.Compare(a.Subject, b.Subject) })
	return findings
}

func describe(r mesh.Rejection) contract.Finding {
	finding := contract.Finding{Severity: contract.Warning, Subject: r.IP.String()}
	switch r.Reason {
	case mesh.OtherVersion:
		return contract.OtherVersion(r.Name, r.IP, r.ProtoVer)
	case mesh.OtherParty:
		finding.Code = "other_party"
		finding.Message = fmt.Sprintf("The PC at %s has another party passphrase, or only one of the two PCs has one.", r.IP)
		finding.Remedy = "If it belongs to this party, set the same passphrase on both; upper and lower case differ."
	case mesh.Twin:
		finding.Code = "shared_key"
		finding.Message = fmt.Sprintf("The PC at %s has the same key as the one at %s.", r.IP, r.Twin.Addr())
		if r.ByPeer {
			finding.Message = fmt.Sprintf("The PC at %s says that this PC has the same key as the one at %s.", r.IP, r.Twin.Addr())
		}
		finding.Remedy = "One takes a new key as soon as the two reach each other. If they cannot, stop Lanspread on one and delete identity.json in its state folder."
	default:
		finding.Code = "connection_refused"
		finding.Message = fmt.Sprintf("A connection with the PC at %s was refused: %v.", r.IP, &r)
		finding.Remedy = "Check that it runs a released Lanspread, and only a few copies."
	}
	return finding
}
