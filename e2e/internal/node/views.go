package node

import (
	"net/netip"
	"slices"
)

// These types spell out the promised JSON fields rather than import them, so
// that a renamed field fails the tests. Decode others with [Node.JSON].

// Status is what `status --json` prints.
type Status struct {
	PeerID   string `json:"peer_id"`
	Name     string `json:"name"`
	Indexing bool   `json:"indexing"`
	Address  string `json:"address"`
}

// Game is an element of what `list --json` prints.
type Game struct {
	ID               string `json:"id"`
	Title            string `json:"title"`
	Downloaded       bool   `json:"downloaded"`
	Installed        bool   `json:"installed"`
	Availability     string `json:"availability"`
	Version          string `json:"version"`
	InstalledVersion string `json:"installed_version"`
	LatestVersion    string `json:"latest_version"`
	PeerCount        int    `json:"peer_count"`
	Operation        string `json:"operation"`
}

// KnownPeer is an element of what `peers --json` prints.
type KnownPeer struct {
	PeerID  string `json:"peer_id"`
	Name    string `json:"name"`
	Address string `json:"address"`
}

// Status runs `status`.
func (n *Node) Status() (status Status) {
	n.t.Helper()
	n.JSON(&status, "status")
	return status
}

// List runs `list`.
func (n *Node) List() (games []Game) {
	n.t.Helper()
	n.JSON(&games, "list")
	return games
}

// Game returns one game of `list`, or the zero Game if it is not listed.
func (n *Node) Game(id string) Game {
	n.t.Helper()
	return find(n.List(), id)
}

// Peers runs `peers`.
func (n *Node) Peers() (peers []KnownPeer) {
	n.t.Helper()
	n.JSON(&peers, "peers")
	return peers
}

// Addr returns where the running node listens for peers.
func (n *Node) Addr() string {
	n.t.Helper()
	var status Status
	n.poll("tells its address", &status, func() bool { return status.Address != "" }, "status")
	bound, err := netip.ParseAddrPort(status.Address)
	if err != nil {
		n.t.Fatal(err)
	}
	if n.Host != nil {
		return n.Host.Addr(bound.Port())
	}
	return bound.String()
}

func find(games []Game, id string) Game {
	if i := slices.IndexFunc(games, func(g Game) bool { return g.ID == id }); i >= 0 {
		return games[i]
	}
	return Game{}
}
