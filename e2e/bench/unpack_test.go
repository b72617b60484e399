package bench

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

const (
	mib = 1 << 20
	// memoryAllowance is what the whole node may take beside the dictionaries, in MB.
	memoryAllowance = 100
)

// unpacking is a downloaded package. Both contenders read it from the page
// cache, write to the real disk and make what they wrote durable.
type unpacking struct {
	game         *fixture.Package
	size         int64 // unpacked
	dictionaries int64 // in use at one time
}

// generatedRAR packs count files. Their content depends only on their number.
func generatedRAR(b *testing.B, options rartest.Options, count int, sizeOf func(i int) int) unpacking {
	b.Helper()
	work := unpacking{game: fixture.Empty(b, "game")}
	file, err := os.Create(filepath.Join(work.game.Dir, "game.eti"))
	if err != nil {
		b.Fatal(err)
	}
	buffered := bufio.NewWriter(file)
	archive := options.NewWriter(buffered)
	for i := range count {
		name := fmt.Sprintf("data/pack%02d/level%03d/asset_%06d.dat", i/5000, i/100, i)
		data := rartest.Sample(uint64(i), sizeOf(i))
		archive.Add(rartest.Member{Name: name, Data: data, Modified: time.Unix(1e9+int64(i), 0)})
		maps.Copy(work.game.Unpacked, fixture.Tree{}.With(fixture.Files{name: string(data)}))
		work.size += int64(len(data))
	}
	if err := errors.Join(archive.Close(), buffered.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return work
}

func syncDisks(b *testing.B) time.Duration {
	return proc.Start(b, proc.Local, exec.Command("sync")).WaitFor(longestRun).Expect(b, 0).Took
}

// compare measures `install` from its start to its exit, beside `bsdtar -x` plus `sync`.
func (w unpacking) compare(b *testing.B) *measure.Results {
	bsdtar, results := testkit.Program(b, "bsdtar"), measure.New(b)
	// Files stay until the end, because deleting them slows the disk for the next run.
	kept := proc.Dir(b)
	newFolder := func(b *testing.B) string {
		dir, err := os.MkdirTemp(kept, "")
		if err != nil {
			b.Fatal(err)
		}
		return dir
	}
	results.Compare("MB/s", measure.Contender{Name: "lanspread", Run: func(b *testing.B) float64 {
		player := node.New(b, "player", node.GamesIn(newFolder(b)))
		fixture.AddToCatalog(b, fixture.CatalogIn(player.Games), fixture.Entry{ID: w.game.ID})
		w.game.LinkTo(b, player.Games)
		player.Start().WaitIndexed()
		syncDisks(b)

		took := player.Begin("install", w.game.ID).WaitFor(longestRun).Expect(b, 0).Took
		results.Add("peak memory", measure.MB(player.Usage().PeakMemory), "MB")
		w.game.ExpectInstalled(b, player.Games)
		return measure.Speed(w.size, took)
	}}, measure.Contender{Name: "bsdtar", Run: func(b *testing.B) float64 {
		dir := newFolder(b)
		syncDisks(b)

		command := exec.Command(bsdtar, "-xf", filepath.Join(w.game.Dir, w.game.ID+".eti"), "--no-same-owner", "-C", dir)
		took := proc.Start(b, proc.Local, command).WaitFor(longestRun).Expect(b, 0).Took + syncDisks(b)
		w.game.Unpacked.Expect(b, dir)
		return measure.Speed(w.size, took)
	}})
	results.Under("peak memory", measure.MB(w.dictionaries)+memoryAllowance)
	return results
}

// A real archive: one file of 64 MiB that compresses to almost nothing.
func BenchmarkUnpackLargeFile(b *testing.B) {
	work := unpacking{game: fixture.Real(b, "game", "sc_Large.rar"), size: 64 * mib, dictionaries: 32 * mib}
	work.compare(b).AtLeast("lanspread", 1, "bsdtar")
}

// 1 GB in 250 compressed files of up to 8 MB, which can be decoded side by side.
func BenchmarkUnpackManyMembers(b *testing.B) {
	const dictionary = 4 * mib
	work := generatedRAR(b, rartest.Options{Compress: true, Dictionary: dictionary}, 250, func(i int) int {
		return 16_000 + i*73%250*32_000
	})
	work.dictionaries = dictionary * int64(min(runtime.NumCPU(), 4))
	work.compare(b).AtLeast("lanspread", 1.5, "bsdtar")
}

// 72,000 stored files of up to 8 kB, as many as the largest real package has.
func BenchmarkUnpackSmallFiles(b *testing.B) {
	work := generatedRAR(b, rartest.Options{}, 72_000, func(i int) int { return 1 + i*7919%8000 })
	work.compare(b).AtLeast("lanspread", 0.8, "bsdtar")
}

// A solid archive, as real packages are, which only one core can decode.
func BenchmarkUnpackSolid(b *testing.B) {
	const dictionary = 64 * mib
	work := generatedRAR(b, rartest.Options{Compress: true, Solid: true, Dictionary: dictionary}, 100, func(int) int {
		return 3 * fixture.MB
	})
	work.dictionaries = dictionary
	work.compare(b).Ratio("lanspread", "bsdtar")
}
