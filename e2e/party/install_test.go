// Package party_test checks the main job: PCs find each other and install a game.
package party_test

import (
	"os"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestGameSpreadsFromPCToPC(t *testing.T) {
	t.Parallel()
	for mode, options := range map[string][]node.Option{
		"one process":   nil,
		"split":         {node.Split()},
		"ordinary user": {node.AsUser()},
	} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			party := lan.New(t)
			game := fixture.Real(t, "quake3", "sc_Rar.solid.rar")
			a := node.New(t, "a", append(options, node.On(party.Host()))...)
			fixture.WriteFile(t, fixture.CatalogIn(a.Games), fixture.ReadFile(t, fixture.RealCatalog(t)))
			game.CopyTo(t, a.Games)
			a.Start()

			b := node.Start(t, "b", node.On(party.Host()), node.AsUser())
			install(t, b, game, "Quake 3 Arena")

			a.Stop()
			c := node.Start(t, "c", node.On(party.Host()))
			install(t, c, game, "Quake 3 Arena")
			if peers := c.Peers(); len(peers) != 1 || peers[0].Name != "b" || peers[0].PeerID != b.Status().PeerID || peers[0].Address != b.Addr() {
				t.Errorf("c knows %+v, want b alone", peers)
			}
		})
	}
}

// This one needs neither root nor the real data.
func TestGameSpreadsOverLoopback(t *testing.T) {
	t.Parallel()
	game := fixture.Random(t, "doom", 3*fixture.MB).WithFile("game_start.cmd", "@start local\\game.exe\r\n")
	seed := node.Start(t, "seed", node.With(game))
	install(t, node.Start(t, "player", node.Peer(seed)), game, game.Title)
}

func install(t *testing.T, player *node.Node, game *fixture.Package, title string) {
	t.Helper()
	player.WaitGame(game.ID, "offered under its title", func(g node.Game) bool { return g.PeerCount > 0 && g.Title == title })
	player.Run("install", game.ID)
	game.ExpectDownloaded(t, player.Games)
	game.ExpectInstalled(t, player.Games)

	// A script that runs `list` next must see the result.
	got := player.Game(game.ID)
	want := node.Game{
		ID: game.ID, Title: title, Downloaded: true, Installed: true, Availability: "ready",
		Version: fixture.Version, InstalledVersion: fixture.Version, LatestVersion: fixture.Version, PeerCount: got.PeerCount,
	}
	if got != want {
		t.Errorf("after the install %s lists\n%+v, want\n%+v", player.Name, got, want)
	}
}

func TestDownloadDoesNotUnpack(t *testing.T) {
	t.Parallel()
	game := fixture.Random(t, "doom", fixture.MB)
	seed := node.Start(t, "seed", node.With(game))
	player := node.Start(t, "player", node.Peer(seed))
	player.WaitSources(game.ID, 1)

	player.Run("download", game.ID)
	game.ExpectDownloaded(t, player.Games)
	if _, err := os.Stat(player.Path(game.ID, "local")); !os.IsNotExist(err) {
		t.Errorf("local/ after a download: %v", err)
	}

	seed.Stop()
	player.Run("install", game.ID)
	game.ExpectInstalled(t, player.Games)
}

func TestNoChunkIsServedWithoutInstaller(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]func(*node.Node) (mend func()){
		"frozen": func(a *node.Node) func() {
			a.Process("installer").Freeze()
			return a.Process("installer").Thaw
		},
		"ended": func(a *node.Node) func() {
			a.Process("installer").Interrupt()
			return func() { a.Start() }
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			party := lan.New(t)
			game := fixture.Random(t, "quake3", 8*fixture.MB)
			a := node.Start(t, "a", node.On(party.Host()), node.With(game), node.Split()).WaitIndexed()
			b := node.Start(t, "b", node.On(party.Host()))
			b.WaitGame(game.ID, "offered under its title", func(g node.Game) bool { return g.PeerCount == 1 && g.Title == game.Title })

			mend := fault(a)
			before := a.Host.Traffic().Sent
			command := b.Begin("install", game.ID)
			b.WaitGame(game.ID, "under way", func(g node.Game) bool { return g.Operation != "" || !command.Running() })
			time.Sleep(4 * time.Second) // Nothing happening cannot be waited for.
			if sent := a.Host.Traffic().Sent - before; sent > 50_000 {
				t.Errorf("a sent %d bytes without its installer", sent)
			}
			if _, err := os.Stat(b.Path(game.ID, "version.ini")); err == nil {
				t.Error("b has the game")
			}

			mend()
			command.Succeed()
			game.ExpectInstalled(t, b.Games)
		})
	}
}
