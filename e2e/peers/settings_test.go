package peers_test

import (
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestSettingsApplyWhileRunning(t *testing.T) {
	t.Parallel()
	a, b := stage(t, map[string]any{"name": "Anna"}), stage(t, map[string]any{"name": "Ben"})
	seen := func(what string, holds func(contract.Peer) bool) {
		t.Helper()
		testkit.Eventually(t, what, func() bool {
			peer, here := b.peers.Get(a.Identity.PeerID)
			return here && holds(peer)
		})
	}
	a.set("peers", b.address())
	seen("the named peer is dialled", func(p contract.Peer) bool { return p.Label == "Anna" && p.Address == a.address() })

	a.set("name", "ben")
	seen("the new name is shown, and told from b's own", func(p contract.Peer) bool { return p.Name == "ben" && p.Label == "ben ("+p.PeerID[:6]+")" })

	a.set("listen", "127.0.0.2:0")
	seen("the new address is shown", func(p contract.Peer) bool { return strings.HasPrefix(p.Address, "127.0.0.2:") })

	a.set("party", "Grüße")
	b.waitPeers(0)
	a.finding(contract.Transfer, "other_party")
	b.finding(contract.Transfer, "other_party")

	b.set("peers", a.address())
	b.set("party", "Gru\u0308ße")
	seen("the passphrase matches in either Unicode form", func(contract.Peer) bool { return true })
}

func TestRememberedAddressesOutliveARestart(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	b := joined(t, a)
	b.waitPeers(1)
	b.stopDiscovery()
	b.stopTransfer()
	a.waitPeers(0)

	b.set("peers", "")
	b.startTransfer()
	b.startDiscovery()
	a.waitPeers(1)
}

func TestDoctorNamesAPeerThatDoesNotAnswer(t *testing.T) {
	t.Parallel()
	a := stage(t, nil)
	gone := a.address()
	b := stage(t, nil)
	a.stopTransfer()
	b.set("peers", gone)
	if finding := b.finding(contract.Discovery, "peer_unreachable"); finding.Subject != gone || finding.Remedy == "" {
		t.Errorf("got %+v", finding)
	}
}
