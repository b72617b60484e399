package formats_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestWhatEachReleaseStoredOpensWhole(t *testing.T) {
	t.Parallel()
	snapshots, _ := filepath.Glob("testdata/*.tar.gz")
	if len(snapshots) == 0 {
		t.Fatal("there is no snapshot")
	}
	for _, snapshot := range snapshots {
		t.Run(filepath.Base(snapshot), func(t *testing.T) { expectWhole(t, unpack(t, snapshot)) })
	}
}

// expectWhole starts the nodes of writeFolders, and looks for all that they stored.
func expectWhole(t *testing.T, root string) {
	player := newNode(t, root, "player").Start()
	expectPlayerAlone(t, player)
	player.Stop()

	organiser := newNode(t, root, "organiser", node.With(fixture.Game(t, "unsigned", shipped(fixture.Version)))).Start()
	if got, want := organiser.WaitIndexed().Status().PeerID, fixture.ReadFile(t, filepath.Join(root, "organiser-id")); got != want {
		t.Errorf("the organiser is %s, and was %s", got, want)
	}
	// They meet only with the passphrase, and the offers need both the trust and the signatures.
	player = newNode(t, root, "player", node.Peer(organiser)).Start()
	player.WaitSources("elsewhere", 1)
	if g := player.Game("unsigned"); g.PeerCount != 0 {
		t.Errorf("the trust is lost: %+v", g)
	}
	player.WaitGame("queued", "installed unasked", func(g node.Game) bool { return g.Installed && g.Operation == "" })
	fixture.Tree{}.With(slowToFetch()).Expect(t, player.Path("queued", "local"))

	organiser.Run("trust", playerName)
	organiser.WaitSources("added", 1)
}

func expectPlayerAlone(t *testing.T, player *node.Node) {
	_, settings := player.API("GET", "/api/v1/settings", "")
	if name := player.Status().Name; name != playerName || !strings.Contains(settings, `"language":"fr"`) || !strings.Contains(settings, `"has_party":true`) {
		t.Errorf("the name is %q, and the settings are %s", name, settings)
	}
	// Only library.db knows this title.
	if all := player.Run("list", "--all").Stdout; !strings.Contains(all, "The Game elsewhere") {
		t.Errorf("the catalog is lost:\n%s", all)
	}

	player.WaitGame("updated", "updated unasked", func(g node.Game) bool { return g.InstalledVersion == newVersion && g.Operation == "" })
	fixture.Tree{}.With(slowToUnpack()).With(saves).Expect(t, player.Path("updated", "local"))
	player.Run("install", "shelved")
	for _, id := range []string{"played", "shelved"} {
		fixture.Tree{}.With(shipped(fixture.Version)).With(saves).Expect(t, player.Path(id, "local"))
		player.Run("verify", id)
		if g := player.Game(id); g.InstalledVersion != fixture.Version {
			t.Errorf("the receipt is lost: %+v", g)
		}
	}

	player.Run("install", "added")
	if g := player.Game("added"); g.Title != "Mein Spiel" || fixture.ReadFile(t, player.Path("added", "local", "run.exe")) != "my program" {
		t.Errorf("the added game is %+v", g)
	}
}
