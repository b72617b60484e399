package proc

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// Signal sends a signal to the process.
func (p *Process) Signal(signal os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.t.Fatalf("signal %s: %v\n%s", p.command(), err, Tail(p.Stderr(), 30))
	}
}

// Interrupt presses Ctrl-C and waits for the end.
func (p *Process) Interrupt() Result {
	p.t.Helper()
	p.Signal(os.Interrupt)
	return p.Wait()
}

// Freeze stops the process, and returns once none of its threads runs.
func (p *Process) Freeze() {
	p.t.Helper()
	p.Signal(signalFreeze)
	testkit.Eventually(p.t, p.command()+" is frozen", func() bool {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", p.PID()))
		for _, thread := range threads {
			if status, err := os.ReadFile(thread); err == nil && !strings.Contains(string(status), "State:\tT") {
				return false
			}
		}
		return true
	})
}

// Thaw lets a frozen process go on.
func (p *Process) Thaw() {
	p.t.Helper()
	p.Signal(signalThaw)
}
