package bench

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

const libraryGames = 200

func orFatal(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func inMilliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// crowdedFolder returns a games folder on the real disk, with 50 small sparse files to a subfolder.
func crowdedFolder(b *testing.B, files int) string {
	b.Helper()
	games := proc.Dir(b)
	var entries []fixture.Entry
	for game := range libraryGames {
		id := fmt.Sprintf("game%03d", game)
		entries = append(entries, fixture.Entry{ID: id})
		fixture.WriteFile(b, filepath.Join(games, id, "version.ini"), "20240101")
		for file := range files/libraryGames - 1 {
			path := filepath.Join(games, id, "Data", fmt.Sprintf("Maps%03d", file/50), fmt.Sprintf("Level_%05d.dat", file))
			fixture.WriteFile(b, path, "")
			orFatal(b, os.Truncate(path, 1000))
		}
	}
	fixture.AddToCatalog(b, fixture.CatalogIn(games), entries...)
	proc.Run(b, proc.Local, exec.Command("sync", "--file-system", games))
	time.Sleep(2 * time.Second) // Files that are younger count as a copy in progress.
	return games
}

// logged returns a field of the node's latest log line with this message.
func logged(b *testing.B, n *node.Node, message, field string) string {
	b.Helper()
	lines := regexp.MustCompile(`"`+message+`".* `+field+`=(\S+)`).FindAllStringSubmatch(n.Log(), -1)
	if lines == nil {
		b.Fatalf("the log has no %q with %s", message, field)
	}
	return lines[len(lines)-1][1]
}

func loggedMilliseconds(b *testing.B, n *node.Node, message, field string) float64 {
	b.Helper()
	took, err := time.ParseDuration(logged(b, n, message, field))
	orFatal(b, err)
	return inMilliseconds(took)
}

// scanning starts a node on games, and calls meanwhile until the start-up pass has ended.
func scanning(b *testing.B, games string, meanwhile func(*node.Node)) *node.Node {
	b.Helper()
	n := node.New(b, "seed", node.GamesIn(games), node.Env("LANSPREAD_LOG_LEVEL=debug")).Launch()
	for deadline := time.Now().Add(longestRun); !strings.Contains(n.Log(), "start-up scan done"); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) || !n.Process(node.Whole).Running() {
			b.Fatal("the scan does not end")
		}
		if strings.Contains(n.Log(), "is running at") {
			meanwhile(n)
		}
	}
	return n
}

func ask(b *testing.B, n *node.Node, method, path, body string) string {
	b.Helper()
	status, reply := n.API(method, path, body)
	if status >= 300 {
		b.Fatalf("%s %s: %d %s", method, path, status, reply)
	}
	return reply
}

func forgetIndex(b *testing.B, games string) {
	b.Helper()
	orFatal(b, os.RemoveAll(filepath.Join(games, ".lanspread")))
}

func firstPass(name, games string, r *measure.Results) measure.Contender {
	return measure.Contender{Name: name, Run: func(b *testing.B) float64 {
		forgetIndex(b, games)
		n := scanning(b, games, func(*node.Node) {})
		r.Add(name+", peak memory", measure.MB(n.Usage().PeakMemory), "MB")
		r.Add(name+", longest write", loggedMilliseconds(b, n, "start-up scan done", "longest_write"), "ms")
		return loggedMilliseconds(b, n, "start-up scan done", "took")
	}}
}

// 200 games with 100,000 files, beside find. A pass is timed by the node, and
// `list` from outside, over and over during a whole first scan and hashing.
func BenchmarkLibraryScan(b *testing.B) {
	games, r := crowdedFolder(b, 100_000), measure.New(b)
	find := measure.Contender{Name: "find", Run: func(b *testing.B) float64 {
		command := exec.Command(testkit.Program(b, "find"), games, "-printf", "%s %T@")
		began := time.Now()
		orFatal(b, command.Run())
		return inMilliseconds(time.Since(began))
	}}
	slowestList := measure.Contender{Name: "slowest list", Run: func(b *testing.B) float64 {
		forgetIndex(b, games)
		var slowest, slowestAnswer time.Duration
		list := func(n *node.Node) {
			slowest = max(slowest, n.Run("list", "--json").Took)
			began := time.Now()
			ask(b, n, "GET", "/api/v1/games", "")
			slowestAnswer = max(slowestAnswer, time.Since(began))
		}
		n := scanning(b, games, list)
		for n.Status().Indexing {
			list(n)
		}
		r.Add("slowest answer of the node", inMilliseconds(slowestAnswer), "ms")
		r.Add("list at rest", inMilliseconds(n.Run("list", "--json").Took), "ms")
		n.Stop()
		r.Add("longest write", loggedMilliseconds(b, n, "index closed", "longest_write"), "ms")
		return inMilliseconds(slowest)
	}}
	cleanStart := measure.Contender{Name: "clean start", Run: func(b *testing.B) float64 {
		n := scanning(b, games, func(*node.Node) {}).WaitIndexed()
		n.Stop()
		writes, err := strconv.ParseFloat(logged(b, n, "index closed", "index_writes"), 64)
		orFatal(b, err)
		r.Add("writes of a clean start", writes, "writes")
		return loggedMilliseconds(b, n, "start-up scan done", "took")
	}}
	r.Compare("ms", find, firstPass("first pass", games, r), slowestList, cleanStart)
	r.AtMost("first pass", 3, "find")
	r.AtMost("clean start", 1.5, "find")
	r.Under("writes of a clean start", 0)
	r.Under("longest write", 100)
	r.Under("slowest answer of the node", 100)
	r.Under("slowest list", 100)
}

// The first pass over 1,000,000 files beside that over 100,000.
func BenchmarkLibraryGrowth(b *testing.B) {
	small, large, r := crowdedFolder(b, 100_000), crowdedFolder(b, 1_000_000), measure.New(b)
	r.Compare("ms", firstPass("100,000", small, r), firstPass("1,000,000", large, r))
	r.AtMost("1,000,000", 12, "100,000")
	r.Under("1,000,000, peak memory", 300)
	r.Under("1,000,000, longest write", 100)
}

// Four files of 1 GB in the page cache. Lanspread is timed from asking for a
// rebuild until status no longer says indexing.
func BenchmarkLibraryHashing(b *testing.B) {
	const size = 1000 * fixture.MB
	seed := node.New(b, "seed", node.GamesIn(proc.RAMDisk(b, 5*size)), node.With(fixture.Empty(b, "quake3")))
	var paths []string
	for i := range 4 {
		paths = append(paths, seed.Path("quake3", fmt.Sprintf("part%d.eti", i)))
		file, err := os.Create(paths[i])
		orFatal(b, err)
		_, err = io.Copy(file, fixture.Noise(paths[i], size))
		orFatal(b, err)
		orFatal(b, file.Close())
	}
	hashing := func(b *testing.B) bool {
		return strings.Contains(ask(b, seed, "GET", "/api/v1/status", ""), `"indexing":true`)
	}
	seed.Start().WaitIndexed()
	speeds := measure.Compare(b, "MB/s",
		measure.Contender{Name: "lanspread", Run: func(b *testing.B) float64 {
			began := time.Now()
			// Commands would take a good part of the two cores for their own start.
			ask(b, seed, "POST", "/api/v1/rescan", `{"rebuild": true}`)
			if !hashing(b) {
				b.Fatal("nothing is being hashed")
			}
			for hashing(b) {
				time.Sleep(20 * time.Millisecond)
			}
			return measure.Speed(4*size, time.Since(began))
		}},
		measure.Contender{Name: "b3sum", Run: func(b *testing.B) float64 {
			return measure.Speed(4*size, proc.Run(b, proc.Local, exec.Command(testkit.Program(b, "b3sum"), append([]string{"--no-mmap"}, paths...)...)).Took)
		}})
	speeds.AtLeast("lanspread", 1, "b3sum")
}

// From moving a game into the folder until `list` shows it, here and on a peer.
func BenchmarkLibraryMoveIn(b *testing.B) {
	game := fixture.Random(b, "quake3", 100*fixture.MB)
	r := measure.Repeat(b, func(b *testing.B, r *measure.Results) {
		seed, staged := node.New(b, "seed"), proc.Dir(b)
		fixture.AddToCatalog(b, fixture.CatalogIn(seed.Games), fixture.Entry{ID: game.ID})
		player := node.Start(b, "player", node.Peer(seed.Start().WaitIndexed()))
		player.WaitPeers(1)
		game.LinkTo(b, staged)
		began := time.Now()
		orFatal(b, os.Rename(filepath.Join(staged, game.ID), seed.Path(game.ID)))
		seed.WaitGame(game.ID, "is listed", func(g node.Game) bool { return g.Downloaded })
		r.Add("listed", inMilliseconds(time.Since(began)), "ms")
		player.WaitSources(game.ID, 1)
		r.Add("seen by a peer", inMilliseconds(time.Since(began)), "ms")
	})
	r.Under("listed", 1000)
	r.Under("seen by a peer", 2000)
}
