package node

import (
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Run runs a command, such as Run("install", id), which must succeed.
func (n *Node) Run(args ...string) proc.Result {
	n.t.Helper()
	return n.Begin(args...).Succeed()
}

// Try runs a command that may fail, as in Try("install", id).Expect(t, 1, "unknown").
func (n *Node) Try(args ...string) proc.Result {
	n.t.Helper()
	return n.Begin(args...).Wait()
}

// Begin starts a command and does not wait for it.
func (n *Node) Begin(args ...string) *proc.Process {
	n.t.Helper()
	return proc.Start(n.t, n.Machine(), n.Command(args...))
}

// JSON runs a command with --json and decodes what it prints.
func (n *Node) JSON(into any, args ...string) {
	n.t.Helper()
	result := n.Run(append(slices.Clone(args), "--json")...)
	if err := json.Unmarshal([]byte(result.Stdout), into); err != nil {
		n.t.Fatalf("%v: %s", err, result)
	}
}

// Command prepares a command with the node's state folder, for proc.Start.
// It sees neither the home folder nor the settings of whoever runs the test.
func (n *Node) Command(args ...string) *exec.Cmd {
	cmd := exec.Command(n.Binary, append(slices.Clone(args), "--state", n.State)...)
	cmd.Args[0] = "lanspread"
	cmd.Dir = n.home
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "LANSPREAD_") || strings.HasPrefix(variable, "XDG_")
	})
	cmd.Env = slices.Concat(inherited, []string{"HOME=" + n.home, "TMPDIR=" + n.home}, n.Env)
	if n.dropsRoot() {
		proc.AsUser(cmd, proc.OrdinaryUser)
	}
	return cmd
}
