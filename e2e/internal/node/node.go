// Package node runs the real lanspread program and drives it as a user would.
//
//	party := lan.New(t)
//	game := fixture.Random(t, "quake3", 5*fixture.MB)
//	node.Start(t, "seed", node.On(party.Host()), node.With(game))
//	player := node.Start(t, "player", node.On(party.Host()))
//	player.WaitSources("quake3", 1)
//	player.Run("install", "quake3")
//	game.ExpectInstalled(t, player.Games)
//
// A node with no host keeps to loopback, has no mDNS and needs no root; join
// it to others with [Peer]. A failed test shows the end of each node's log, and
// a node that panics fails the test.
package node

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// A Node is one PC's Lanspread. Changes to its fields apply from the next start.
type Node struct {
	Name   string
	Host   *lan.Host // nil on loopback
	State  string    // the state folder
	Games  string    // the games folder; empty for no --games flag
	Flags  []string  // further flags of run, bus and service
	Env    []string  // further environment of all commands
	Binary string

	t        testing.TB
	home     string
	parts    []string // "run", or the processes of split mode
	asUser   bool
	packages []*fixture.Package

	mu   sync.Mutex
	runs []run // every process ever started, oldest first
}

// New prepares a node and its folders, but does not start it.
func New(t testing.TB, name string, options ...Option) *Node {
	t.Helper()
	home := proc.Dir(t)
	n := &Node{
		Name: name, State: filepath.Join(home, "state"), Games: filepath.Join(home, "games"),
		t: t, home: home, parts: []string{Whole},
	}
	for _, option := range options {
		option(n)
	}
	if n.Binary == "" {
		n.Binary = Binary(t)
	}
	for _, dir := range []string{n.State, n.Games} {
		if err := os.MkdirAll(dir, 0o755); dir != "" && err != nil {
			t.Fatal(err)
		}
	}
	n.Add(n.packages...)
	t.Cleanup(n.reviewLogs)
	return n
}

// Start returns a new node that is up.
func Start(t testing.TB, name string, options ...Option) *Node {
	t.Helper()
	return New(t, name, options...).Start()
}

// Add copies packages into the games folder and enters them in its catalog.
func (n *Node) Add(packages ...*fixture.Package) {
	n.t.Helper()
	if len(packages) == 0 {
		return
	}
	var entries []fixture.Entry
	for _, p := range packages {
		entries = append(entries, fixture.Entry{ID: p.ID, Title: p.Title})
	}
	fixture.AddToCatalog(n.t, fixture.CatalogIn(n.Games), entries...)
	for _, p := range packages {
		p.CopyTo(n.t, n.Games)
	}
}

// Path returns a path in the games folder.
func (n *Node) Path(elem ...string) string {
	return filepath.Join(n.Games, filepath.Join(elem...))
}

// Machine returns where the node runs, for starting other programs there.
func (n *Node) Machine() proc.Machine {
	if n.Host == nil {
		return proc.Local
	}
	return n.Host
}
