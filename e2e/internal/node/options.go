package node

import (
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
)

// An Option sets up a new node.
type Option func(*Node)

// On runs the node on a test host, with mDNS and the default ports.
func On(host *lan.Host) Option { return func(n *Node) { n.Host = host } }

// With gives the node these packages, and a catalog that lists them.
func With(packages ...*fixture.Package) Option {
	return func(n *Node) { n.packages = append(n.packages, packages...) }
}

// Peer names a running node with --peer.
func Peer(other *Node) Option {
	return func(n *Node) { n.Flags = append(n.Flags, "--peer", other.Addr()) }
}

// Split runs the bus and each service as a process of its own.
func Split() Option { return Parts(SplitParts...) }

// Parts runs only these processes of split mode, such as Services with --bus.
func Parts(parts ...string) Option { return func(n *Node) { n.parts = parts } }

// Flags adds flags to run, bus and service.
func Flags(flags ...string) Option { return func(n *Node) { n.Flags = append(n.Flags, flags...) } }

// Env adds to the environment, as in "LANSPREAD_TRANSFER_RELAY=false".
func Env(variables ...string) Option { return func(n *Node) { n.Env = append(n.Env, variables...) } }

// GamesIn sets the games folder. With "" the node gets no --games flag.
func GamesIn(dir string) Option { return func(n *Node) { n.Games = dir } }

// StateIn sets the state folder.
func StateIn(dir string) Option { return func(n *Node) { n.State = dir } }

// Program runs another build than that of this checkout.
func Program(path string) Option { return func(n *Node) { n.Binary = path } }

// AsUser runs the node as an ordinary user even when the test is root, who
// ignores permissions and socket-buffer limits. At each start that user is
// given the state and games folders.
func AsUser() Option { return func(n *Node) { n.asUser = true } }
