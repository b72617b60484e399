package node

import (
	"cmp"
	"context"
	"strings"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// Peers lists the other nodes by name.
func (n *Node) Peers(ctx context.Context) []client.Peer {
	return sorted(ctx, n, n.peers, peerOf, byName)
}

// Trusted lists the peers whose keys are trusted, also those that are away.
func (n *Node) Trusted(ctx context.Context) []client.Peer {
	return sorted(ctx, n, n.trusted, trustedOf, byName)
}

func byName(a, b client.Peer) int {
	return cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.PeerID, b.PeerID))
}

// Trust changes whether a peer's key is trusted.
func (n *Node) Trust(ctx context.Context, peerID string, trusted bool) (client.Peer, error) {
	peer, err := act(ctx, n, contract.Discovery, actionTimeout, contract.Trust, contract.TrustRequest{PeerID: peerID, Trusted: trusted})
	return peerOf(peer), err
}
