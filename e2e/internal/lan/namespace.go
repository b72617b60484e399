package lan

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

type namespace struct {
	t      testing.TB
	handle *os.File
}

func newNamespace(t testing.TB) *namespace {
	t.Helper()
	handle, err := openNamespace()
	if err != nil {
		testkit.Missing(t, "the right to make network namespaces: "+err.Error())
	}
	t.Cleanup(func() { _ = handle.Close() })
	return &namespace{t: t, handle: handle}
}

// Do calls f inside the host. Sockets that f opens and programs that it starts
// stay there. Goroutines that it starts do NOT: they see the real network.
func (n *namespace) Do(f func()) {
	n.t.Helper()
	if err := inNamespace(n.handle, f); err != nil {
		n.t.Fatalf("enter a test host: %v", err)
	}
}

func (n *namespace) path() string {
	return fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), n.handle.Fd())
}

func (n *namespace) run(program, input string, args ...string) {
	n.t.Helper()
	cmd := exec.Command(testkit.Program(n.t, program), args...)
	cmd.Stdin = strings.NewReader(input + "\n")
	if result := proc.Start(n.t, n, cmd).Wait(); result.Code != 0 {
		n.t.Fatalf("%swith the input:\n%s", result, input)
	}
}

func (n *namespace) ip(commands ...string) {
	n.t.Helper()
	n.run("ip", strings.Join(commands, "\n"), "-batch", "-")
}

func (n *namespace) setIfPresent(sysctl, value string) {
	n.t.Helper()
	var err error
	n.Do(func() { err = os.WriteFile("/proc/sys/"+sysctl, []byte(value), 0) })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		n.t.Fatal(err)
	}
}
