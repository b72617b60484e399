package peers_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func waitFinding(t *testing.T, n *node.Node, code string) (found contract.Finding) {
	t.Helper()
	testkit.Eventually(t, "doctor on "+n.Name+" finds "+code, func() bool {
		var findings []contract.Finding
		_ = json.Unmarshal([]byte(n.Try("doctor", "--json").Stdout), &findings)
		i := slices.IndexFunc(findings, func(f contract.Finding) bool { return f.Code == code })
		if i < 0 {
			time.Sleep(200 * time.Millisecond) // Each look starts a process.
			return false
		}
		found = findings[i]
		return true
	})
	return found
}

func TestDoctorOnAHealthyLAN(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	a := node.Start(t, "a", node.On(party.Host()), node.AsUser())
	waitFinding(t, a, "multicast_silent")
	waitFinding(t, a, "inbound_unknown")
	node.Start(t, "b", node.On(party.Host())).WaitPeers(1)
	waitFinding(t, a, "multicast_works")
	waitFinding(t, a, "inbound_open")
	if adapter := waitFinding(t, a, "interface"); adapter.Subject != lan.Adapter || !strings.Contains(adapter.Message, a.Host.IP().String()) {
		t.Errorf("got %+v", adapter)
	}
	if buffers := waitFinding(t, a, "socket_buffers"); buffers.Severity != contract.Info && !strings.Contains(buffers.Remedy, "net.core.rmem_max") {
		t.Errorf("got %+v", buffers)
	}
}
