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

const roomGameSize = 100 * fixture.MB

// room is one seed, on the first host, and players who start together.
type room struct {
	game  *fixture.Package
	rate  lan.Rate
	hosts []*lan.Host
	// slow counts the last hosts, which are not waited for.
	slow int
}

func newRoom(b *testing.B, players int, rate lan.Rate) room {
	r, party := room{game: fixture.Random(b, "quake3", roomGameSize), rate: rate}, lan.New(b)
	for range 1 + players {
		r.hosts = append(r.hosts, party.Host().Limit(rate))
	}
	return r
}

// copies gives a time in units of one copy at link rate.
func (r room) copies(took time.Duration) float64 {
	return took.Seconds() * float64(r.rate) / (8 * roomGameSize)
}

func (r room) playerFolders(b *testing.B) (folders []string) {
	for range r.hosts[1:] {
		folders = append(folders, proc.RAMDisk(b, 2*roomGameSize+1000*fixture.MB))
	}
	return folders
}

func startLinkedSeed(b *testing.B, name string, game *fixture.Package, host *lan.Host) *node.Node {
	seed := node.New(b, name, node.On(host))
	fixture.AddToCatalog(b, fixture.CatalogIn(seed.Games), fixture.Entry{ID: game.ID})
	game.LinkTo(b, seed.Games)
	return seed.Start().WaitIndexed()
}

// lanspread is timed from the start of the first `download` to the exit of the last.
func (r room) lanspread(name string) measure.Contender {
	return measure.Contender{Name: name, Run: func(b *testing.B) float64 {
		startLinkedSeed(b, "seed", r.game, r.hosts[0])
		var players []*node.Node
		for i, games := range r.playerFolders(b) {
			players = append(players, node.Start(b, fmt.Sprint("player", i), node.On(r.hosts[1+i]), node.GamesIn(games)))
		}
		for _, player := range players {
			player.WaitPeers(len(players))
			player.WaitSources(r.game.ID, 1)
		}
		began, sentBefore := time.Now(), r.hosts[0].Traffic().Sent
		var downloads []*proc.Process
		for _, player := range players {
			downloads = append(downloads, player.Begin("download", r.game.ID))
		}
		for _, download := range downloads[:len(players)-r.slow] {
			download.WaitFor(longestRun).Expect(b, 0)
		}
		took := time.Since(began)
		b.ReportMetric(float64(r.hosts[0].Traffic().Sent-sentBefore)/roomGameSize, "copies-from-seed")
		for _, player := range players[:len(players)-r.slow] {
			r.game.ExpectDownloaded(b, player.Games)
		}
		return r.copies(took)
	}}
}

// One seed and 8 players on 50 Mbit/s links, 100 MB.
func BenchmarkRoomOf8(b *testing.B) {
	r := newRoom(b, 8, 50*lan.Mbit)
	times := measure.Compare(b, "copies", r.lanspread("lanspread"), r.libtorrent())
	times.Under("lanspread", 1.35)
	times.AtMost("lanspread", 1, "libtorrent")
}

// One seed and 32 players, on links slow enough for two cores to carry them all.
func BenchmarkRoomOf32(b *testing.B) {
	r := newRoom(b, 32, 10*lan.Mbit)
	times := measure.Compare(b, "copies", r.lanspread("lanspread"), r.libtorrent())
	times.Under("lanspread", 1.6)
	times.AtMost("lanspread", 1, "libtorrent")
}

// Seven players on 50 Mbit/s links, without and with an eighth on 5 Mbit/s.
func BenchmarkSlowPlayer(b *testing.B) {
	mixed := newRoom(b, 8, 50*lan.Mbit)
	wired := mixed
	mixed.hosts[8].Limit(5 * lan.Mbit)
	mixed.slow, wired.hosts = 1, mixed.hosts[:8]
	times := measure.Compare(b, "copies", wired.lanspread("wired only"), mixed.lanspread("beside a slow player"))
	times.AtMost("beside a slow player", 1.1, "wired only")
}

// Seeds on 100 Mbit/s links, one player on 1 Gbit/s, 100 MB.
func BenchmarkThreeSeeds(b *testing.B) {
	r := newRoom(b, 3, 100*lan.Mbit)
	from := func(name string, seeds int) measure.Contender {
		return measure.Contender{Name: name, Run: func(b *testing.B) float64 {
			for i := range seeds {
				startLinkedSeed(b, fmt.Sprint("seed", i), r.game, r.hosts[i])
			}
			player := node.Start(b, "player", node.On(r.hosts[3].Limit(lan.Gbit)), node.GamesIn(r.playerFolders(b)[0]))
			player.WaitSources(r.game.ID, seeds)
			took := player.Run("download", r.game.ID).Took
			r.game.ExpectDownloaded(b, player.Games)
			return measure.Speed(roomGameSize, took)
		}}
	}
	measure.Compare(b, "MB/s", from("one seed", 1), from("three seeds", 3)).AtLeast("three seeds", 2.6, "one seed")
}
