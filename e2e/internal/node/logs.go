package node

import (
	"regexp"
	"strings"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

var crash = regexp.MustCompile(`(?m)^(panic: |fatal error: |WARNING: DATA RACE)|goroutine \d+ \[running\]`)

// Log returns all that the node's processes have printed, one after the other.
func (n *Node) Log() string {
	var log strings.Builder
	for _, r := range n.allRuns() {
		log.WriteString(r.Stdout())
		log.WriteString(r.Stderr())
	}
	return log.String()
}

func (n *Node) reviewLogs() {
	log := n.Log()
	if at := crash.FindStringIndex(log); at != nil {
		start := strings.LastIndexByte(log[:at[0]], '\n') + 1
		n.t.Errorf("%s crashed:\n%s", n.Name, log[start:min(len(log), at[0]+6000)])
	}
	if !n.t.Failed() {
		return
	}
	runs := n.allRuns()
	for _, r := range runs[max(0, len(runs)-2*len(n.parts)):] {
		n.t.Logf("end of the log of %s (%s):\n%s", n.Name, r.part, proc.Tail(r.Stdout()+r.Stderr(), 40))
	}
}
