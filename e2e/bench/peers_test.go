package bench

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// restWindow covers a round of pings.
const restWindow = 19 * time.Second

const (
	fifty = 50
	meet  = "first start until all see all"
)

// Fifty real nodes start together on one switch: a seed with one game, and empty PCs.
func BenchmarkFiftyPeers(b *testing.B) {
	const news, sent, cpu, memory = "new game until all list it", "most sent by a node at rest", "most CPU of a node at rest", "most memory of a node at rest"
	first, second := fixture.Random(b, "first", fixture.MB), fixture.Random(b, "second", fixture.MB)
	results := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		nodes := fiftyNodes(b)
		seed, players := nodes[0], nodes[1:]
		seed.Add(first)
		fixture.AddToCatalog(b, fixture.CatalogIn(seed.Games), fixture.Entry{ID: second.ID})
		r.Add(meet, startTogether(b, nodes).Seconds(), "s")
		untilAll(b, players, "list the first game", func(n *node.Node) bool { return countOffered(n) == 1 })

		began := time.Now()
		second.CopyTo(b, seed.Games)
		untilAll(b, players, "list the new game", func(n *node.Node) bool { return countOffered(n) == 2 })
		r.Add(news, time.Since(began).Seconds(), "s")

		time.Sleep(20 * time.Second) // Nodes ask for peers briskly for a while after a change.
		rest := atRest(nodes)
		r.Add(sent, rest.sent, "KB/s")
		r.Add(cpu, rest.cpu, "%")
		r.Add(memory, rest.memory, "MB")
	})
	results.Under(meet, 15)
	results.Under(news, 2)
	results.Under(sent, 5)
	results.Under(cpu, 0.5)
	results.Under(memory, 60)
}

// The same start, but each node has a game that the other 49 must learn of.
func BenchmarkFiftyLibraries(b *testing.B) {
	measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		nodes := fiftyNodes(b)
		for i, n := range nodes {
			n.Add(fixture.Random(b, fmt.Sprint("game", i), 1000))
		}
		r.Add(meet, startTogether(b, nodes).Seconds(), "s")
	})
}

func fiftyNodes(b *testing.B) (nodes []*node.Node) {
	needNeighbours(b, fifty*fifty)
	party := lan.New(b)
	for i := range fifty {
		nodes = append(nodes, node.New(b, fmt.Sprint("pc", i), node.On(party.Host())))
	}
	return nodes
}

func startTogether(b *testing.B, nodes []*node.Node) time.Duration {
	began := time.Now()
	for _, n := range nodes {
		n.Launch()
	}
	untilAll(b, nodes, "see all", func(n *node.Node) bool { return countPeers(n) == len(nodes)-1 })
	return time.Since(began)
}

// One real node among simulated peers: real connections from the second client,
// each with a library of 20 of 200 games, at eight to an address.
func BenchmarkCrowdOfPeers(b *testing.B) {
	measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		needNeighbours(b, 1000)
		party := lan.New(b)
		n := node.Start(b, "seed", node.On(party.Host()))
		address, joined := n.Addr(), 0
		for _, size := range []int{200, 1000} {
			for host := (*lan.Host)(nil); joined < size; joined++ {
				if joined%8 == 0 {
					host = party.Host()
				}
				simulatePeer(b, host, address, joined)
			}
			untilAll(b, []*node.Node{n}, "see all", func(n *node.Node) bool { return countPeers(n) == size && countOffered(n) == 200 })
			time.Sleep(3 * time.Second)
			rest := atRest([]*node.Node{n})
			r.Add(fmt.Sprintf("sent at rest among %d", size), rest.sent, "KB/s")
			r.Add(fmt.Sprintf("CPU at rest among %d", size), rest.cpu, "%")
			r.Add(fmt.Sprintf("memory at rest among %d", size), rest.memory, "MB")
		}
	})
}

func simulatePeer(b *testing.B, host *lan.Host, address string, number int) {
	snapshot := rawpeer.Object{"library_id": "x", "library_rev": 1, "library_digest": "x"}
	peer := rawpeer.New(b, host)
	maps.Copy(peer.Hello, snapshot)
	var games []rawpeer.Object
	for i := range 20 {
		id := (number + 10*i) % 200
		games = append(games, rawpeer.Object{"id": fmt.Sprint("game", id), "name": "A game's title", "eti_version": fixture.Version, "availability": "ready", "manifest_hash": fmt.Sprintf("%064x", id)})
	}
	snapshot["games"] = games
	peer.MustDial(address).Serve(func(request rawpeer.Message, reply io.Writer) {
		switch request.Type {
		case "GetLibrary":
			_, _ = reply.Write(rawpeer.Frame("LibrarySnapshot", rawpeer.Object{"snapshot": snapshot}))
		case "GetPeers":
			_, _ = reply.Write(rawpeer.Frame("Peers", nil))
		case "GetDetails":
			_, _ = reply.Write(rawpeer.Frame("Details", rawpeer.Object{"id": request.Body["id"], "title": "A game's title"}))
		}
	})
}

type restCost struct{ sent, cpu, memory float64 }

// atRest returns the highest figures of any node.
func atRest(nodes []*node.Node) (most restCost) {
	var sent []int64
	var cpu []time.Duration
	for _, n := range nodes {
		sent, cpu = append(sent, n.Host.Traffic().Sent), append(cpu, n.Usage().CPU)
	}
	time.Sleep(restWindow)
	for i, n := range nodes {
		usage := n.Usage()
		most.sent = max(most.sent, float64(n.Host.Traffic().Sent-sent[i])/1000/restWindow.Seconds())
		most.cpu = max(most.cpu, 100*float64(usage.CPU-cpu[i])/float64(restWindow))
		most.memory = max(most.memory, measure.MB(usage.Memory))
	}
	return most
}

// untilAll asks the API, since a command for each look would cost more than the nodes do.
func untilAll(b *testing.B, nodes []*node.Node, what string, holds func(*node.Node) bool) {
	b.Helper()
	waiting := slices.Clone(nodes)
	testkit.Eventually(b, "all nodes "+what, func() bool {
		for len(waiting) > 0 && holds(waiting[0]) {
			waiting = waiting[1:]
		}
		if len(waiting) > 0 {
			time.Sleep(50 * time.Millisecond)
		}
		return len(waiting) == 0
	})
}

func countPeers(n *node.Node) int {
	if _, err := os.Stat(filepath.Join(n.State, "gateway.json")); err != nil {
		return 0
	}
	var peers []node.KnownPeer
	_, reply := n.API("GET", "/api/v1/peers", "")
	_ = json.Unmarshal([]byte(reply), &peers) // A node that is not up yet has none.
	return len(peers)
}

func countOffered(n *node.Node) int {
	var games []node.Game
	_, reply := n.API("GET", "/api/v1/games", "")
	_ = json.Unmarshal([]byte(reply), &games)
	return len(slices.DeleteFunc(games, func(g node.Game) bool { return g.PeerCount == 0 }))
}

// needNeighbours checks the kernel's ARP table, which all test hosts share.
func needNeighbours(b *testing.B, entries int) {
	text, _ := os.ReadFile("/proc/sys/net/ipv4/neigh/default/gc_thresh3")
	if limit, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil && limit < entries {
		testkit.Missing(b, fmt.Sprintf("room in the ARP table: sysctl -w net.ipv4.neigh.default.gc_thresh3=%d", 2*entries))
	}
}
