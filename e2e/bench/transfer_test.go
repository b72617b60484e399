package bench

import (
	"fmt"
	"io"
	"os/exec"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

func (w oneToOne) overQUIC() measure.Contender {
	return w.lanspread("--lane quic", node.Flags("--lane", "quic"))
}

// 1 GB over a 1 Gbit/s link, on QUIC alone.
func BenchmarkGigabitQUIC(b *testing.B) {
	work := newOneToOne(b, 1000*fixture.MB).onGigabit()
	measure.Compare(b, "MB/s", work.overQUIC(), work.rsync()).AtLeast("--lane quic", 0.92, "rsync")
}

// 2 GB with no limit on the link, so that the CPU is the limit.
func BenchmarkNoLinkLimit(b *testing.B) {
	work := newOneToOne(b, 2000*fixture.MB)
	speeds := measure.Compare(b, "MB/s", work.lanspread("lanspread"), work.overQUIC(), work.rsync(), work.syncthing())
	speeds.AtLeast("lanspread", 1.5, "syncthing")
	speeds.AtLeast("lanspread", 0.9, "rsync")
	speeds.AtLeast("--lane quic", 0.7, "syncthing")
}

// 300 MB over a 1 Gbit/s link that loses 1% of the packets each way.
func BenchmarkPacketLoss(b *testing.B) {
	work := newOneToOne(b, 300*fixture.MB).onGigabit()
	work.to.Lose(0.01)
	measure.Compare(b, "MB/s", work.lanspread("lanspread"), work.overQUIC(), work.rsync()).Ratio("lanspread", "rsync")
}

// 300 MB over a 1 Gbit/s link with 5 ms of delay each way.
func BenchmarkDelay(b *testing.B) {
	work := newOneToOne(b, 300*fixture.MB)
	work.from.Limit(lan.Gbit)
	work.to.Delay(5 * time.Millisecond)
	measure.Compare(b, "MB/s", work.lanspread("lanspread"), work.overQUIC(), work.rsync()).Ratio("lanspread", "rsync")
}

// 20,000 files of 4 KB onto the real disk, where syncing counts.
func BenchmarkSmallFiles(b *testing.B) {
	const files, size = 20_000, 4000
	game, party := fixture.Game(b, "quake3", fixture.Files{"readme.txt": "many files"}), lan.New(b)
	noise, content := fixture.Noise("small files", files*size), make([]byte, size)
	for i := range files {
		_, _ = io.ReadFull(noise, content) // Noise never fails.
		game.WithFile(fmt.Sprintf("server/%03d/%d.dat", i/200, i), string(content))
	}
	from, to := party.Host(), party.Host()
	sync := func(b *testing.B) time.Duration { return proc.Run(b, proc.Local, exec.Command("sync")).Took }
	speeds := measure.Compare(b, "files/s",
		measure.Contender{Name: "lanspread", Run: func(b *testing.B) float64 {
			startLinkedSeed(b, "seed", game, from)
			player := node.Start(b, "player", node.On(to))
			player.WaitSources(game.ID, 1)
			sync(b)
			took := player.Run("download", game.ID).Took
			game.ExpectDownloaded(b, player.Games)
			return files / took.Seconds()
		}},
		measure.Contender{Name: "rsync and sync", Run: func(b *testing.B) float64 {
			games := proc.Dir(b)
			sync(b)
			took := timeRsync(b, game, from, to, games) + sync(b)
			return files / took.Seconds()
		}})
	speeds.AtLeast("lanspread", 0.5, "rsync and sync")
}
