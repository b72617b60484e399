// Package formats_test checks that what a release has stored opens whole in this
// program, and that this program leaves a later release's files alone.
package formats_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// The snapshots in testdata were written from these, so none of them may change.
const (
	playerName = "Zoë"
	passphrase = "four words at least"
	newVersion = "20250202"
)

var saves = fixture.Files{"saves/slot 1.sav": "level 9\x00\xff", "keys.cfg": "my keys"}

func shipped(version string) fixture.Files {
	return fixture.Files{"game.exe": "program " + version, "keys.cfg": "default keys"}
}

// slowToUnpack gives the time to kill a node in the middle of an update.
func slowToUnpack() fixture.Files {
	files := shipped(newVersion)
	for i := range 500 {
		files[fmt.Sprintf("maps/%d.map", i)] = "map"
	}
	return files
}

func slowToFetch() fixture.Files {
	return fixture.Files{"data.pak": strings.Repeat("many chunks ", 50_000)}
}

// newNode keeps the node's folders below root. No other test listens on its address,
// which the snapshots remember.
func newNode(t *testing.T, root, role string, options ...node.Option) *node.Node {
	t.Helper()
	return node.New(t, "", append([]node.Option{
		node.StateIn(filepath.Join(root, role, "state")), node.GamesIn(filepath.Join(root, role, "games")),
		node.Flags("--listen", "127.0.0.77:0"),
	}, options...)...)
}

func joinParty(t *testing.T, n *node.Node) *node.Node {
	t.Helper()
	fixture.WriteFile(t, filepath.Join(n.State, "config.yaml"), "party: "+passphrase+"\n")
	return n.Start()
}

func set(t *testing.T, n *node.Node, values string) {
	t.Helper()
	if status, reply := n.API("PATCH", "/api/v1/settings", values); status != 200 {
		t.Fatalf("%d: %s", status, reply)
	}
}

func play(t *testing.T, n *node.Node, id string) {
	t.Helper()
	n.Run("install", id)
	for name, content := range saves {
		fixture.WriteFile(t, n.Path(id, "local", name), content)
	}
}

// writeFolders has an organiser and a player store every format. The player is
// killed during a download, and as nearly as can be during an update.
func writeFolders(t *testing.T) (root string) {
	root = proc.Dir(t)
	organiser := newNode(t, root, "organiser")
	for _, id := range []string{"played", "shelved", "updated", "elsewhere"} {
		organiser.Add(fixture.Game(t, id, shipped(fixture.Version)))
	}
	organiser.Add(fixture.Game(t, "queued", slowToFetch()))
	set(t, joinParty(t, organiser), `{"name": "Organiser"}`)
	organiser.Run("sign", "--all")

	player := newNode(t, root, "player", node.Peer(organiser))
	set(t, joinParty(t, player), `{"name": "`+playerName+`", "language": "fr"}`)
	player.WaitSources("elsewhere", 1)
	player.Run("trust", "Organiser")
	for _, id := range []string{"played", "shelved", "updated"} {
		player.WaitSources(id, 1)
		play(t, player, id)
	}
	player.Run("uninstall", "shelved")
	own := proc.Dir(t)
	fixture.WriteFile(t, filepath.Join(own, "run.exe"), "my program")
	player.Run("add", own, "--id", "added", "--title", "Mein Spiel", "--exe", "run.exe", "--version", fixture.Version)
	player.Run("sign", "added")

	fixture.Game(t, "updated", slowToUnpack()).WithVersion(newVersion).CopyTo(t, organiser.Games)
	organiser.WaitGame("updated", "newer", func(g node.Game) bool { return g.Version == newVersion })
	organiser.WaitIndexed().Run("sign", "updated")
	player.WaitGame("updated", "newer", func(g node.Game) bool { return g.LatestVersion == newVersion })
	player.Run("download", "updated")
	player.WaitIndexed()

	set(t, organiser, `{"transfer.upload_mbit": 0.5}`)
	player.Begin("install", "queued")
	testkit.Eventually(t, "a chunk has come", func() bool {
		archive, _ := os.ReadFile(player.Path("queued", "queued.eti"))
		return strings.Contains(string(archive), "many chunks")
	})
	organiser.Process(node.Whole).Freeze()
	update := player.Begin("update", "updated")
	for deadline := time.Now().Add(testkit.Patience); update.Running() && !updating(t, root); {
		if time.Now().After(deadline) {
			t.Fatal("the update does not begin")
		}
	}
	player.Kill()
	organiser.Process(node.Whole).Thaw()
	set(t, organiser, `{"transfer.upload_mbit": 0}`)
	fixture.WriteFile(t, filepath.Join(root, "organiser-id"), organiser.Status().PeerID)
	organiser.Stop()
	return root
}

func updating(t *testing.T, root string) bool {
	return strings.Contains(fixture.ReadFile(t, filepath.Join(root, "player/games/updated/.lanspread.json")), "Updating")
}

// SNAPSHOT=NAME also keeps the folders as testdata/NAME.tar.gz.
func TestWhatThisProgramStoresOpensWhole(t *testing.T) {
	t.Parallel()
	root := writeFolders(t)
	for _, path := range storedDocuments(t, root) {
		if !versionField.MatchString(fixture.ReadFile(t, path)) {
			t.Errorf("%s carries no version", path)
		}
	}
	if name := os.Getenv("SNAPSHOT"); name != "" {
		if !updating(t, root) {
			t.Fatal("the kill came too late for the update; run it again")
		}
		pack(t, root, filepath.Join("testdata", name+".tar.gz"))
	}
	expectWhole(t, root)
}
