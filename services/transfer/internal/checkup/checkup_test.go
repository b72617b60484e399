package checkup

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

func TestWindowsGetsItsFirewallCommand(t *testing.T) {
	const want = `netsh advfirewall firewall add rule name="Lanspread" dir=in action=allow program="C:\LAN & Co\lanspread.exe" enable=yes profile=any`
	if got := firewallRemedy("windows", `C:\LAN & Co\lanspread.exe`, 7478); !strings.HasSuffix(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestSmallBuffersGetARemedy(t *testing.T) {
	if small := buffers(208<<10, "linux"); small.Severity != contract.Warning || !strings.Contains(small.Remedy, "net.core.rmem_max") {
		t.Errorf("got %+v", small)
	}
	if enough := buffers(7<<20, "linux"); enough.Severity != contract.Info {
		t.Errorf("got %+v", enough)
	}
}

func TestTheOlderNodeMustUpgrade(t *testing.T) {
	for version, remedy := range map[int]string{
		contract.ProtocolVersion - 1: "Ben (10.0.0.2) must upgrade Lanspread.",
		contract.ProtocolVersion + 1: "This PC must upgrade Lanspread.",
	} {
		if got := describe(mesh.Rejection{Reason: mesh.OtherVersion, Name: "Ben", IP: netip.MustParseAddr("10.0.0.2"), ProtoVer: version}); got.Remedy != remedy {
			t.Errorf("version %d: %+v", version, got)
		}
	}
}
