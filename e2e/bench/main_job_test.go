package bench

import (
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// The waits of a player who starts with an empty PC.
func BenchmarkMainJob(b *testing.B) {
	const listed, unknown, noSource, stop = "start until the title is listed", "unknown ID refused", "no source refused", "Ctrl-C during a download"
	game := fixture.Random(b, "quake3", 100*fixture.MB)
	times := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		party := lan.New(b)
		seed := node.New(b, "seed", node.On(party.Host().Limit(100*lan.Mbit)), node.With(game))
		fixture.AddToCatalog(b, fixture.CatalogIn(seed.Games), fixture.Entry{ID: "absent"})
		seed.Start().WaitIndexed()
		player := node.New(b, "player", node.On(party.Host()))

		began := time.Now()
		player.Launch().WaitGame(game.ID, "offered under its title", func(g node.Game) bool { return g.PeerCount == 1 && g.Title == game.Title })
		r.Add(listed, time.Since(began).Seconds(), "s")

		// A node that has just started first waits a moment to hear of peers.
		r.Add("refusal just after the start", seed.Try("install", "nosuchgame").Expect(b, 1, "unknown").Took.Seconds(), "s")
		r.Add(unknown, seed.Try("install", "nosuchgame").Expect(b, 1, "unknown").Took.Seconds(), "s")
		r.Add(noSource, seed.Try("install", "absent").Expect(b, 1, "source").Took.Seconds(), "s")

		player.Begin("install", game.ID)
		player.Host.WaitReceived(10 * fixture.MB)
		began = time.Now()
		player.Stop()
		r.Add(stop, time.Since(began).Seconds(), "s")
	})
	times.Under(listed, 3)
	times.Under(unknown, 1)
	times.Under(noSource, 1)
	times.Under(stop, 2)
}
