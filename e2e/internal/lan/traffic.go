package lan

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// Traffic counts the bytes on a host's cable, packet headers included.
type Traffic struct{ Sent, Received int64 }

// Traffic returns the counts since the host was made.
func (h *Host) Traffic() Traffic {
	h.t.Helper()
	var table []byte
	var err error
	h.Do(func() { table, err = os.ReadFile("/proc/thread-self/net/dev") })
	_, row, found := strings.Cut(string(table), Adapter+":")
	if !found {
		h.t.Fatalf("no counters for %s: %v", Adapter, err)
	}
	fields := strings.Fields(row)
	received, _ := strconv.ParseInt(fields[0], 10, 64)
	sent, _ := strconv.ParseInt(fields[8], 10, 64)
	return Traffic{Sent: sent, Received: received}
}

// WaitReceived waits until the host has received that many more bytes.
func (h *Host) WaitReceived(bytes int64) {
	h.t.Helper()
	goal := h.Traffic().Received + bytes
	testkit.Eventually(h.t, fmt.Sprintf("%s receives %d more bytes", h.IP(), bytes), func() bool { return h.Traffic().Received >= goal })
}
