package bench

import (
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// How long one PC takes to see what happens to another.
func BenchmarkAwkwardNetworks(b *testing.B) {
	const adapters, cable, address, gone, back, firewall = "start with dead adapters until seen", "cable in until seen", "new address until seen", "silent loss until gone", "return until seen", "start behind a firewall until seen"
	game := fixture.Random(b, "doom", 1000)
	times := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		party := lan.New(b)
		watcher := node.New(b, "watcher", node.On(party.Host()))
		watcher.Host.AddDeadEnd("192.168.56.2/24")
		watcher.Start()
		node.Start(b, "bystander", node.On(party.Host())).WaitPeers(1)
		timed := func(name string, event func(), offered int, at *lan.Host) {
			began := time.Now()
			event()
			untilAll(b, []*node.Node{watcher}, name, func(n *node.Node) bool {
				_, peers := n.API("GET", "/api/v1/peers", "")
				return countOffered(n) == offered && (offered == 0 || strings.Contains(peers, at.Addr(7478)))
			})
			r.Add(name, time.Since(began).Seconds(), "s")
		}
		newcomer := func() *node.Node { return node.New(b, "newcomer", node.On(party.Host()), node.With(game)) }

		pc := newcomer()
		pc.Host.AddDeadEnd("192.168.56.1/24")
		pc.Host.AddDeadEnd("172.20.0.1/20")
		timed(adapters, func() { pc.Launch() }, 1, pc.Host)
		pc.Stop()

		pc = newcomer()
		pc.Host.BlockInbound()
		timed(firewall, func() { pc.Launch() }, 1, pc.Host)
		pc.Stop()

		pc = newcomer()
		pc.Host.Unplug()
		pc.Start()
		timed(cable, pc.Host.Plug, 1, pc.Host)
		timed(address, func() { pc.Host.NewAddress() }, 1, pc.Host)
		var mend func()
		timed(gone, func() { mend = pc.Host.DropAll() }, 0, nil)
		timed(back, mend, 1, pc.Host)
	})
	times.Under(adapters, 3)
	times.Under(cable, 5)
	times.Under(address, 5)
	times.Under(gone, 30)
}
