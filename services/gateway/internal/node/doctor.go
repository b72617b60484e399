package node

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// Doctor gathers every service's findings, worst first.
func (n *Node) Doctor(ctx context.Context) []client.Finding {
	status := n.Status(ctx)
	findings := append([]client.Finding{}, slices.Concat(inParallel(status.Services, func(service client.Service) (found []client.Finding) {
		for _, f := range n.examine(ctx, service) {
			found = append(found, client.Finding{Service: service.Name, Code: f.Code, Severity: string(f.Severity), Subject: f.Subject, Message: f.Message, Remedy: f.Remedy})
		}
		return found
	})...)...)
	rank := map[string]int{string(contract.Problem): 2, string(contract.Warning): 1}
	slices.SortStableFunc(findings, func(a, b client.Finding) int { return rank[b.Severity] - rank[a.Severity] })
	return findings
}

func (n *Node) examine(ctx context.Context, service client.Service) []contract.Finding {
	if !service.Up {
		down := []contract.Finding{{
			Code: "service_down", Severity: contract.Problem, Subject: service.Name, Message: service.Problem,
			Remedy: "Restart Lanspread; in split mode, check `lanspread bus` and `lanspread service " + service.Name + "`. Its log says why it stopped.",
		}}
		if service.Name == contract.Gateway {
			// Only the bus can keep gateway from hearing itself.
			down[0].Subject, down[0].Remedy = "bus", "Start `lanspread bus`, or check the setting bus.url."
			return append(down, n.Diagnose()...)
		}
		return down
	}
	findings, err := contract.Diagnose(service.Name).Call(ctx, n.env.Bus, bus.None{})
	if err != nil {
		findings = append(findings, contract.Finding{
			Code: "not_examined", Severity: contract.Warning, Subject: service.Name,
			Message: fmt.Sprintf("the %s service gave no report: %v", service.Name, err), Remedy: "Try again in a moment.",
		})
	}
	if service.Version != n.env.Version {
		findings = append(findings, contract.Finding{
			Code: "mixed_versions", Severity: contract.Warning, Subject: service.Name,
			Message: fmt.Sprintf("the %s service is version %s, and the gateway is %s", service.Name, service.Version, n.env.Version),
			Remedy:  "Restart all services after an upgrade.",
		})
	}
	return findings
}

// Diagnose returns gateway's own findings.
func (n *Node) Diagnose() (findings []contract.Finding) {
	if err := n.env.Settings.Err(); err != nil {
		findings = append(findings, contract.Finding{
			Code: "config_file", Severity: contract.Problem, Message: err.Error(),
			Remedy: "Mend that line. Until then the last good settings stay in use, and the node would not start again.",
		})
	}
	if problem := n.publicState().Problem; problem != "" {
		findings = append(findings, contract.Finding{
			Code: "public_page", Severity: contract.Problem, Message: problem, Remedy: "Check the settings public.listen and public.clients.",
		})
	}
	if address := n.env.Settings.Get().HTTP; address != "" && !isLoopback(address) {
		findings = append(findings, contract.Finding{
			Code: "api_exposed", Severity: contract.Warning, Subject: address,
			Message: "the page and the API can be reached from the network, where their token travels unencrypted",
			Remedy:  "Keep the setting http on 127.0.0.1 and use an SSH tunnel. For guests there is public.listen.",
		})
	}
	return findings
}

func isLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address) // The settings hold only valid addresses.
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}
