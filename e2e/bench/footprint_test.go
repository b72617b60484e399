package bench

import (
	"os"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Memory while 2 GB move at full speed, and memory and CPU in the half minute after.
func BenchmarkFootprint(b *testing.B) {
	const rest = 30 * time.Second
	work := newOneToOne(b, 2000*fixture.MB)
	results := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		nodes := []*node.Node{startLinkedSeed(b, "seed", work.game, work.from), node.Start(b, "player", node.On(work.to), node.GamesIn(work.disk(b)))}
		nodes[1].WaitSources(work.game.ID, 1)
		nodes[1].Run("download", work.game.ID)
		before := []proc.Usage{nodes[0].Usage(), nodes[1].Usage()}
		time.Sleep(rest)
		for i, n := range nodes {
			after := n.Usage()
			r.Add(n.Name+" at its peak", measure.MB(after.PeakMemory), "MB")
			r.Add(n.Name+" at rest", measure.MB(after.Memory), "MB")
			r.Add(n.Name+" CPU at rest", 100*(after.CPU-before[i].CPU).Seconds()/rest.Seconds(), "%")
		}
	})
	for _, name := range []string{"seed", "player"} {
		results.Under(name+" at its peak", 150)
		results.Under(name+" at rest", 60)
		results.Under(name+" CPU at rest", 0.5)
	}
}

// Memory during the first 3 GB of an 86 GB game, which is one hole at the seed.
func BenchmarkHugeGameMemory(b *testing.B) {
	const size, moved = 86_000 * fixture.MB, 3000 * fixture.MB
	const id = "quake3"
	party := lan.New(b)
	seed := node.New(b, "seed", node.On(party.Host()), node.GamesIn(proc.RAMDisk(b, size)))
	seed.Add(fixture.Empty(b, id).WithFile(id+".eti", ""))
	if err := os.Truncate(seed.Path(id, id+".eti"), size); err != nil {
		b.Fatal(err)
	}
	for seed.Start(); seed.Status().Indexing; {
		time.Sleep(time.Second)
	}
	results := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		player := node.Start(b, "player", node.On(party.Host()), node.GamesIn(proc.RAMDisk(b, 2*size)))
		player.WaitSources(id, 1)
		download := player.Begin("download", id)
		for player.Host.Traffic().Received < moved {
			if time.Sleep(100 * time.Millisecond); !download.Running() {
				b.Fatal(download.Wait())
			}
		}
		r.Add("seed at its peak", measure.MB(seed.Usage().PeakMemory), "MB")
		r.Add("player at its peak", measure.MB(player.Usage().PeakMemory), "MB")
	})
	results.Under("seed at its peak", 150)
	results.Under("player at its peak", 150)
}
