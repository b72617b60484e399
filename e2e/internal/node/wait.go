package node

import (
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// WaitUp waits until all five services answer.
func (n *Node) WaitUp() {
	n.t.Helper()
	n.poll("is up", new(Status), func() bool { return true }, "status")
}

// WaitIndexed waits until the node has scanned and hashed its games.
func (n *Node) WaitIndexed() *Node {
	n.t.Helper()
	var status Status
	n.poll("has indexed its games", &status, func() bool { return !status.Indexing }, "status")
	return n
}

// WaitGame waits until a game meets a condition. One that is not listed is the zero Game.
func (n *Node) WaitGame(id, what string, holds func(Game) bool) Game {
	n.t.Helper()
	var games []Game
	n.poll("lists "+id+" as "+what, &games, func() bool { return holds(find(games, id)) }, "list")
	return find(games, id)
}

// WaitSources waits until the node knows exactly that many peers with the game.
func (n *Node) WaitSources(id string, count int) Game {
	n.t.Helper()
	return n.WaitGame(id, fmt.Sprintf("held by %d peers", count), func(g Game) bool { return g.PeerCount == count })
}

// WaitPeers waits until the node knows exactly that many peers.
func (n *Node) WaitPeers(count int) (peers []KnownPeer) {
	n.t.Helper()
	n.poll(fmt.Sprintf("has %d peers", count), &peers, func() bool { return len(peers) == count }, "peers")
	return peers
}

// poll repeats a command until it succeeds with an answer that holds.
func (n *Node) poll(what string, answer any, holds func() bool, command string) {
	n.t.Helper()
	began := time.Now()
	for {
		result := n.Try(command, "--json")
		switch {
		case result.Code == 0:
			reflect.ValueOf(answer).Elem().SetZero()
			if err := json.Unmarshal([]byte(result.Stdout), answer); err != nil {
				n.t.Fatalf("%v: %s", err, result)
			}
			if holds() {
				return
			}
		case result.Code != 1:
			n.t.Fatal(result)
		case len(n.running()) == 0:
			n.t.Fatalf("%s is not running, so it never %s", n.Name, what)
		}
		waited := time.Since(began)
		if waited > testkit.Patience {
			n.t.Fatalf("gave up waiting until %s %s; the last %s", n.Name, what, result)
		}
		// Each look starts a process, so a long wait looks less often.
		time.Sleep(min(30*time.Millisecond+waited/10, 500*time.Millisecond))
	}
}
