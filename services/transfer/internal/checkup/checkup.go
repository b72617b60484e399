// Package checkup finds what doctor says about the peer endpoint.
package checkup

import (
	"context"
	"fmt"
	"runtime"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

// wantedBuffer is what quic-go asks for.
const wantedBuffer = 7 << 20

// Endpoint reports on the port, the socket's buffers, and whether peers can dial
// in. chosen is whether a setting names the address.
func Endpoint(ctx context.Context, network *mesh.Mesh, chosen bool) []contract.Finding {
	address := network.Addr()
	listening := contract.Finding{Code: "listening", Severity: contract.Info, Subject: address.String(), Message: fmt.Sprintf("Listening for peers on port %d.", address.Port())}
	if !chosen && address.Port() != config.PeerPort {
		listening.Code = "other_port"
		listening.Message = fmt.Sprintf("Port %d is taken or reserved, so peers are told to use port %d.", config.PeerPort, address.Port())
		listening.Remedy = fmt.Sprintf("Nothing, unless someone types this PC's address: it needs :%d at its end.", address.Port())
	}
	findings := []contract.Finding{listening, dialIn(ctx, network)}
	if receive, send, err := network.Buffers(); err == nil {
		findings = append(findings, buffers(min(receive, send), runtime.GOOS))
	}
	return findings
}

func buffers(size int, system string) contract.Finding {
	finding := contract.Finding{Code: "socket_buffers", Severity: contract.Info, Message: fmt.Sprintf("The socket's buffers hold %d KiB.", size>>10)}
	if size >= wantedBuffer {
		return finding
	}
	finding.Severity = contract.Warning
	finding.Message = fmt.Sprintf("The socket's buffers hold %d KiB; under %d KiB, a fast link can lose packets.", size>>10, wantedBuffer>>10)
	switch system {
	case "linux":
		finding.Remedy = "Run this, then restart Lanspread: sudo sysctl -w net.core.rmem_max=7500000 net.core.wmem_max=7500000"
	case "darwin":
		finding.Remedy = "Run this, then restart Lanspread: sudo sysctl -w kern.ipc.maxsockbuf=8441037"
	default:
		finding.Remedy = "Check whether a security program limits Lanspread's sockets."
	}
	return finding
}
