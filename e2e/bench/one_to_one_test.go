package bench

import (
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

const longestRun = 10 * time.Minute

// oneToOne is a package to move between two hosts. Every run gets new games
// folders on a RAM disk, so that the speed of the disk does not count.
type oneToOne struct {
	game     *fixture.Package
	size     int64
	from, to *lan.Host
}

func newOneToOne(b *testing.B, size int64) oneToOne {
	b.Helper()
	party := lan.New(b)
	return oneToOne{game: fixture.Random(b, "quake3", size), size: size, from: party.Host(), to: party.Host()}
}

func (w oneToOne) onGigabit() oneToOne {
	w.from.Limit(lan.Gbit)
	w.to.Limit(lan.Gbit)
	return w
}

func (w oneToOne) disk(b *testing.B) string { return proc.RAMDisk(b, 2*w.size+1000*fixture.MB) }

// lanspread measures `download` from its start to its exit, in MB/s. The options apply to both nodes.
func (w oneToOne) lanspread(name string, options ...node.Option) measure.Contender {
	return measure.Contender{Name: name, Run: func(b *testing.B) float64 {
		seed := node.New(b, "seed", append(options, node.On(w.from))...)
		fixture.AddToCatalog(b, fixture.CatalogIn(seed.Games), fixture.Entry{ID: w.game.ID})
		w.game.LinkTo(b, seed.Games)
		seed.Start().WaitIndexed()
		player := node.Start(b, "player", append(options, node.On(w.to), node.GamesIn(w.disk(b)))...)
		player.WaitSources(w.game.ID, 1)

		took := player.Begin("download", w.game.ID).WaitFor(longestRun).Expect(b, 0).Took
		w.game.ExpectDownloaded(b, player.Games)
		return measure.Speed(w.size, took)
	}}
}

func (w oneToOne) rsync() measure.Contender {
	return measure.Contender{Name: "rsync", Run: func(b *testing.B) float64 {
		return measure.Speed(w.size, timeRsync(b, w.game, w.from, w.to, w.disk(b)))
	}}
}

// 500 MB over a 1 Gbit/s link, with the default settings.
func BenchmarkGigabitLink(b *testing.B) {
	work := newOneToOne(b, 500*fixture.MB).onGigabit()
	speeds := measure.Compare(b, "MB/s", work.lanspread("lanspread"), work.rsync())
	speeds.AtLeast("lanspread", 0.85, "rsync")
}
