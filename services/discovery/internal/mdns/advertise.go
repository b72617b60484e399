package mdns

import (
	"context"
	"fmt"
	"net"
	"os"
	"regexp"
	"time"

	"github.com/grandcat/zeroconf"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
)

// The records cannot change in place, so a new library_rev waits for the next check.
const (
	revisionLag = time.Minute
	retryAfter  = 2 * time.Second
)

var plainHostname = regexp.MustCompile(`^[A-Za-z0-9._-]{1,64}$`)

func (n Node) advertise(ctx context.Context, adapters []net.Interface, ips []string) {
	for ctx.Err() == nil {
		rev := n.LibraryRev()
		server, err := zeroconf.RegisterProxy(n.name(), serviceType, domain, int(n.Network.Listen.Port()), n.name(), ips, n.records(rev), adapters)
		if n.OnTrouble(err); err != nil {
			_ = pace.Pause(ctx, retryAfter)
			continue
		}
		for pace.Pause(ctx, revisionLag) == nil {
			if n.LibraryRev() != rev {
				break
			}
		}
		server.Shutdown()
	}
}

func (n Node) records(rev uint64) []string {
	records := []string{"peer_id=" + n.PeerID, fmt.Sprint("proto_ver=", contract.ProtocolVersion), fmt.Sprint("library_rev=", rev)}
	if host, _ := os.Hostname(); plainHostname.MatchString(host) {
		records = append(records, "hostname="+host)
	}
	return records
}
