// Package proc runs programs and makes folders that never outlive a test, even
// one that is killed. It needs Linux; elsewhere the test is skipped.
package proc

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// A Machine is where a program runs: this computer, or a test host.
type Machine interface {
	// Do calls f with the machine's network.
	Do(f func())
}

// Local is this computer. Programs on it must keep to loopback.
var Local Machine = local{}

type local struct{}

func (local) Do(f func()) { f() }

// A Process is a started program, with everything that it starts in turn.
type Process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr output
	done           chan struct{}
	took           time.Duration
}

// Start starts cmd on a machine and kills it when the test ends. It captures
// the output streams that cmd leaves unset.
func Start(t testing.TB, on Machine, cmd *exec.Cmd) *Process {
	t.Helper()
	NeedLinux(t)
	p := &Process{t: t, cmd: cmd, done: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = &p.stdout
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &p.stderr
	}
	cmd.WaitDelay = time.Second

	var err error
	began := time.Now()
	on.Do(func() { err = startGroup(cmd) })
	if err != nil {
		t.Fatalf("start %s: %v", cmd, err)
	}
	go func() {
		defer close(p.done)
		_ = cmd.Wait() // The exit status is in ProcessState.
		p.took = time.Since(began)
		endGroup(cmd.Process.Pid)
	}()
	t.Cleanup(p.Kill)
	return p
}

// Run runs cmd to its end and fails the test unless it succeeds.
func Run(t testing.TB, on Machine, cmd *exec.Cmd) Result {
	t.Helper()
	return Start(t, on, cmd).Succeed()
}

// PID returns the process ID.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Stdout returns the standard output so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr returns the error output so far.
func (p *Process) Stderr() string { return p.stderr.String() }

// Running reports whether the process has not ended yet.
func (p *Process) Running() bool {
	select {
	case <-p.done:
		return false
	default:
		return true
	}
}

// Wait waits for the end of the process, for up to [testkit.Patience].
func (p *Process) Wait() Result {
	p.t.Helper()
	return p.WaitFor(testkit.Patience)
}

// WaitFor is Wait for work that takes longer.
func (p *Process) WaitFor(limit time.Duration) Result {
	p.t.Helper()
	select {
	case <-p.done:
	case <-time.After(limit):
		p.t.Fatalf("%s still runs after %s\n%s%s", p.command(), limit, Tail(p.Stdout(), 30), Tail(p.Stderr(), 30))
	}
	return Result{
		Command: p.command(),
		Code:    p.cmd.ProcessState.ExitCode(),
		Stdout:  p.Stdout(),
		Stderr:  p.Stderr(),
		Took:    p.took,
	}
}

// Succeed is Wait, and fails the test unless the exit status is 0.
func (p *Process) Succeed() Result {
	p.t.Helper()
	return p.Wait().Expect(p.t, 0)
}

// Kill ends the process as a crash would, and waits until it is gone.
func (p *Process) Kill() {
	if p.Running() {
		killGroup(p.PID())
	}
	<-p.done
}

func (p *Process) command() string { return "`" + strings.Join(p.cmd.Args, " ") + "`" }
