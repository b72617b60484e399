package proc

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// Usage is what a running process takes of the computer.
type Usage struct {
	Memory     int64 // resident bytes
	PeakMemory int64
	CPU        time.Duration // user and system time so far
	OpenFiles  int
}

// Usage measures the process, which must be running.
func (p *Process) Usage() Usage {
	p.t.Helper()
	status := p.procFile("status")
	// The program's name, in brackets, may hold spaces.
	stat := p.procFile("stat")
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	const userTicks, systemTicks, tick = 11, 12, 10 * time.Millisecond

	files, err := os.ReadDir(fmt.Sprintf("/proc/%d/fd", p.PID()))
	if err != nil {
		p.t.Fatal(err)
	}
	return Usage{
		Memory:     p.kibibytes(status, "VmRSS:") << 10,
		PeakMemory: p.kibibytes(status, "VmHWM:") << 10,
		CPU:        time.Duration(p.number(fields[userTicks])+p.number(fields[systemTicks])) * tick,
		OpenFiles:  len(files),
	}
}

func (p *Process) procFile(name string) string {
	p.t.Helper()
	data, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", p.PID(), name))
	if err != nil {
		p.t.Fatalf("measure %s: %v", p.command(), err)
	}
	return string(data)
}

func (p *Process) kibibytes(status, key string) int64 {
	p.t.Helper()
	_, rest, _ := strings.Cut(status, key)
	value, _, _ := strings.Cut(rest, "kB")
	return p.number(strings.TrimSpace(value))
}

func (p *Process) number(text string) int64 {
	p.t.Helper()
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		p.t.Fatalf("measure %s: %v", p.command(), err)
	}
	return n
}
