package bench

import (
	"fmt"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Both nodes as six processes against both as one. With no link limit, the
// CPU is the limit, so every cost of the bus shows.
func BenchmarkSplitMode(b *testing.B) {
	work := newOneToOne(b, 1000*fixture.MB)
	speeds := measure.Compare(b, "MB/s", work.lanspread("split", node.Split()), work.lanspread("one process"))
	speeds.AtLeast("split", 0.95, "one process")
}

// The same on the link that a party has.
func BenchmarkSplitOnGigabit(b *testing.B) {
	work := newOneToOne(b, 300*fixture.MB).onGigabit()
	speeds := measure.Compare(b, "MB/s", work.lanspread("split", node.Split()), work.lanspread("one process"))
	speeds.AtLeast("split", 0.95, "one process")
}

// One seed in split mode and 50 players. They do not relay, so every byte comes from the seed.
func BenchmarkFiftyDownloaders(b *testing.B) {
	const players, size = 50, 40 * fixture.MB
	const memory, together = "seed's peak memory, six processes", "downloads running at once"
	game := fixture.Random(b, "quake3", size)
	results := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		party := lan.New(b)
		seed := node.Start(b, "seed", node.On(party.Host().Limit(lan.Gbit)), node.Split(), node.With(game)).WaitIndexed()
		disk := proc.RAMDisk(b, 4*players*size)
		var room []*node.Node
		for i := range players {
			room = append(room, node.New(b, fmt.Sprint("player", i), node.On(party.Host()),
				node.GamesIn(fmt.Sprint(disk, "/", i)), node.Env("LANSPREAD_TRANSFER_RELAY=false")).Launch())
		}
		for _, player := range room {
			player.WaitSources(game.ID, 1)
		}

		// The slow link keeps the first player from finishing before the last one starts.
		seed.Host.Limit(50 * lan.Mbit)
		var downloads []*proc.Process
		for _, player := range room {
			downloads = append(downloads, player.Begin("download", game.ID))
		}
		for _, player := range room {
			player.WaitGame(game.ID, "downloading", func(g node.Game) bool { return g.Operation != "" || g.Downloaded })
		}
		running := 0
		for _, download := range downloads {
			if download.Running() {
				running++
			}
		}
		r.Add(together, float64(running), "")

		seed.Host.Limit(lan.Gbit)
		began, sent := time.Now(), seed.Host.Traffic().Sent
		for _, download := range downloads {
			download.WaitFor(longestRun).Expect(b, 0)
		}
		r.Add("the room's speed", measure.Speed(seed.Host.Traffic().Sent-sent, time.Since(began)), "MB/s")
		r.Add(memory, measure.MB(seed.Usage().PeakMemory), "MB")
		r.Add("of that, transfer", measure.MB(seed.Process("transfer").Usage().PeakMemory), "MB")
		for _, player := range room {
			game.ExpectDownloaded(b, player.Games)
		}
	})
	results.Under(memory, 300)
}
