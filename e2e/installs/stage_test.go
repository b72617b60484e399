// Package installs_test checks that no crash, full disk or bad package costs a
// player a game or a save.
package installs_test

import (
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

const (
	id = "quake3"

	oldVersion, newVersion = fixture.Version, "20250202"
)

var saves = fixture.Files{"saves/slot 1.sav": "level 9\x00\xff", "keys.cfg": "my keys"}

func noise(seed string, size int64) string {
	data, _ := io.ReadAll(fixture.Noise(seed, size))
	return string(data)
}

// release returns a version of the game, whose scripts and program differ from
// every other version's.
func release(t *testing.T, version string, more ...fixture.Files) *fixture.Package {
	files := fixture.Files{"game.exe": "program " + version, "keys.cfg": "default keys"}
	for _, m := range more {
		maps.Copy(files, m)
	}
	return fixture.Game(t, id, files).WithVersion(version).WithFile("game_start.cmd", "rem "+version)
}

func bulk(seed string, size int64) fixture.Files { return fixture.Files{"data.pak": noise(seed, size)} }

// party is a seed and a player.
type party struct {
	t            *testing.T
	seed, player *node.Node
}

func newParty(t *testing.T, game *fixture.Package, playerOptions ...node.Option) party {
	t.Helper()
	seed := node.Start(t, "seed", node.With(game))
	player := node.Start(t, "player", append(playerOptions, node.Peer(seed), showsScripts(t))...)
	player.WaitSources(id, 1)
	return party{t, seed, player}
}

// played installs the game, and leaves the player's files in it.
func (p party) played() party {
	p.t.Helper()
	p.player.Run("install", id)
	write(p.t, p.player.Path(id, "local"), saves)
	return p
}

// offer replaces the seed's copy in one step, and waits until the player has heard.
func (p party) offer(game *fixture.Package) *fixture.Package {
	p.t.Helper()
	aside := proc.Dir(p.t)
	game.CopyTo(p.t, aside)
	must(p.t, os.Rename(p.seed.Path(id), filepath.Join(aside, "former")))
	must(p.t, os.Rename(filepath.Join(aside, id), p.seed.Path(id)))
	version := fixture.ReadFile(p.t, p.seed.Path(id, "version.ini"))
	p.player.WaitGame(id, "offered as "+version, func(g node.Game) bool { return g.LatestVersion == version && g.PeerCount > 0 })
	return game
}

// throttle limits what a node sends, with 0 for not at all.
func throttle(t *testing.T, n *node.Node, mbit float64) {
	fixture.WriteFile(t, filepath.Join(n.State, "config.yaml"), "transfer:\n  upload_mbit: "+strconv.FormatFloat(mbit, 'f', -1, 64)+"\n")
}

func write(t *testing.T, dir string, files fixture.Files) {
	t.Helper()
	for name, content := range files {
		fixture.WriteFile(t, filepath.Join(dir, name), content)
	}
}

// setAside lists the contents of all files of this name on the game's shelf.
func setAside(t *testing.T, n *node.Node, name string) (contents []string) {
	t.Helper()
	_ = filepath.WalkDir(n.Path(".lanspread", "saves", id), func(path string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(path, "/"+name) {
			contents = append(contents, fixture.ReadFile(t, path))
		}
		return nil
	})
	return contents
}

var receivedBytes = regexp.MustCompile(`(?m)^lanspread_received_bytes\S* (\S+)$`)

// received is how many bytes of chunks the node has fetched since it started.
func received(t *testing.T, n *node.Node) int64 {
	t.Helper()
	_, metrics := n.API("GET", "/metrics", "")
	match := receivedBytes.FindStringSubmatch(metrics)
	if match == nil {
		t.Fatalf("no count of received bytes in:\n%s", metrics)
	}
	bytes, err := strconv.ParseFloat(match[1], 64)
	must(t, err)
	return int64(bytes)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// says looks at both output streams.
func says(t *testing.T, result proc.Result, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(result.Stdout+result.Stderr, phrase) {
			t.Errorf("does not say %q: %s", phrase, result)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
