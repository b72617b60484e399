package node

import (
	"maps"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Room returns the peers with their speeds, as last heard. It is empty while
// discovery is away, when its last figures would pass for live ones.
func (n *Node) Room() []contract.Peer {
	if !n.peers.Live() {
		return nil
	}
	return slices.Collect(maps.Values(n.peers.Rows()))
}

// Supplied reports whether this node or a peer can supply a game.
func (n *Node) Supplied(id string) bool {
	local, _ := n.games.Get(id)
	offer, _ := n.offers.Get(id)
	return local.Availability == contract.Ready || offer.PeerCount > 0
}
