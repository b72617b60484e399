package node

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Whole is the one part of a node that is not split.
const Whole = "run"

var (
	// Services are the names of the five services.
	Services = []string{"discovery", "transfer", "library", "installer", "gateway"}
	// SplitParts are the six processes of split mode.
	SplitParts = append([]string{"bus"}, Services...)
)

type run struct {
	part string
	*proc.Process
}

// Start starts whichever of the node's processes are not running, and waits
// until all services answer.
func (n *Node) Start() *Node {
	n.t.Helper()
	n.Launch()
	n.WaitUp()
	return n
}

// Launch is Start without the wait. Given parts, it starts only those.
func (n *Node) Launch(parts ...string) *Node {
	n.t.Helper()
	if len(parts) == 0 {
		parts = n.parts
	}
	if len(n.running()) == 0 {
		n.handOverFolders()
	}
	for _, part := range parts {
		if p := n.latest(part); p != nil && p.Running() {
			continue
		}
		p := n.Begin(n.serverArgs(part)...)
		n.mu.Lock()
		n.runs = append(n.runs, run{part, p})
		n.mu.Unlock()
	}
	return n
}

// Process returns the latest process of a part: Whole, "bus" or a service.
func (n *Node) Process(part string) *proc.Process {
	n.t.Helper()
	p := n.latest(part)
	if p == nil {
		n.t.Fatalf("%s has no process %q", n.Name, part)
	}
	return p
}

// Stop presses Ctrl-C, and fails the test unless the node exits with 0.
func (n *Node) Stop() {
	n.t.Helper()
	running := n.running()
	for _, p := range running {
		p.Signal(os.Interrupt)
	}
	for _, p := range running {
		p.Succeed()
	}
}

// Kill ends the node as a crash would.
func (n *Node) Kill() {
	for _, p := range n.running() {
		p.Kill()
	}
}

// Usage adds up what the node's running processes take.
func (n *Node) Usage() (sum proc.Usage) {
	n.t.Helper()
	running := n.running()
	if len(running) == 0 {
		n.t.Fatalf("%s is not running", n.Name)
	}
	for _, p := range running {
		usage := p.Usage()
		sum.Memory += usage.Memory
		sum.PeakMemory += usage.PeakMemory
		sum.CPU += usage.CPU
		sum.OpenFiles += usage.OpenFiles
	}
	return sum
}

func (n *Node) serverArgs(part string) []string {
	args := []string{part}
	if slices.Contains(Services, part) {
		args = []string{"service", part}
	}
	args = append(args, "--no-browser")
	if n.Name != "" {
		args = append(args, "--name", n.Name)
	}
	if n.Games != "" {
		args = append(args, "--games", n.Games)
	}
	if n.Host == nil {
		args = append(args, "--no-mdns", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	}
	return append(args, n.Flags...)
}

func (n *Node) allRuns() []run {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.Clone(n.runs)
}

func (n *Node) running() []run {
	return slices.DeleteFunc(n.allRuns(), func(r run) bool { return !r.Running() })
}

func (n *Node) latest(part string) *proc.Process {
	for _, r := range slices.Backward(n.allRuns()) {
		if r.part == part {
			return r.Process
		}
	}
	return nil
}

func (n *Node) dropsRoot() bool { return n.asUser && os.Geteuid() == 0 }

func (n *Node) handOverFolders() {
	n.t.Helper()
	for _, dir := range []string{n.home, n.State, n.Games} {
		if dir == "" || !n.dropsRoot() {
			continue
		}
		err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			return os.Lchown(path, proc.OrdinaryUser, proc.OrdinaryUser)
		})
		if err != nil {
			n.t.Fatal(err)
		}
	}
}
