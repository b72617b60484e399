package library_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, program string, args ...string) {
	t.Helper()
	proc.Run(t, proc.Local, exec.Command(testkit.Program(t, program), args...))
}

func doctorSays(t *testing.T, n *node.Node, phrase string) {
	t.Helper()
	testkit.Eventually(t, "doctor says "+phrase, func() bool { return strings.Contains(n.Try("doctor").Stdout, phrase) })
}

func TestPeersFollowGamesThatComeAndGoByHand(t *testing.T) {
	t.Parallel()
	game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "game"}).WithFile("server/motd.txt", "hello")
	seed := node.New(t, "seed")
	fixture.AddToCatalog(t, fixture.CatalogIn(seed.Games), fixture.Entry{ID: game.ID})
	player := node.Start(t, "player", node.Peer(seed.Start()))

	// Moved in, spelt as another tool left it.
	staged := proc.Dir(t)
	game.CopyTo(t, staged)
	must(t, os.Rename(filepath.Join(staged, "quake3", "quake3.eti"), filepath.Join(staged, "quake3", "QUAKE3.ETI")))
	must(t, os.Rename(filepath.Join(staged, "quake3", "version.ini"), filepath.Join(staged, "quake3", "Version.INI")))
	fixture.WriteFile(t, filepath.Join(staged, "quake3", "Local", "save.dat"), "the seed's own")
	fixture.WriteFile(t, filepath.Join(staged, "quake3", "Thumbs.db"), "a leftover")
	must(t, os.Rename(filepath.Join(staged, "quake3"), seed.Path("Quake3")))
	player.WaitSources(game.ID, 1)
	player.Run("install", game.ID)
	game.ExpectDownloaded(t, player.Games)
	game.ExpectInstalled(t, player.Games)

	must(t, os.Remove(seed.Path("Quake3", "Version.INI")))
	seed.WaitGame(game.ID, "is local only", func(g node.Game) bool { return g.Installed && g.Availability == "local_only" })
	player.WaitSources(game.ID, 0)
	must(t, os.RemoveAll(seed.Path("Quake3")))
	seed.WaitGame(game.ID, "is gone", func(g node.Game) bool { return !g.Installed })

	// Left half-way by Resilio, and then copied in file by file, as a newer version.
	newer := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "newer"}).WithVersion("20300101")
	fixture.WriteFile(t, seed.Path("quake3", "quake3.eti.!sync"), "zeros")
	fixture.WriteFile(t, seed.Path("quake3", "version.ini"), "20300101")
	doctorSays(t, seed, "Resilio has not finished quake3.eti.!sync")
	if count := player.Game(game.ID).PeerCount; count != 0 {
		t.Errorf("%d peers offer half a game", count)
	}
	newer.CopyTo(t, seed.Games)
	must(t, os.Remove(seed.Path("quake3", "quake3.eti.!sync")))
	player.WaitSources(game.ID, 1)
	player.Run("update", game.ID)
	newer.ExpectInstalled(t, player.Games)

	// The watcher ran throughout, and each command's result shows when it returns.
	if got := player.Game(game.ID); got.InstalledVersion != "20300101" || got.Availability != "ready" {
		t.Errorf("after the update: %+v", got)
	}
	player.Run("uninstall", game.ID)
	if got := player.Game(game.ID); got.Installed || got.Availability != "ready" {
		t.Errorf("after the uninstall: %+v", got)
	}
}

func TestAddedGameKeepsItsTitleWithoutTheIndex(t *testing.T) {
	t.Parallel()
	source := proc.Dir(t)
	fixture.WriteFile(t, filepath.Join(source, "game.exe"), "game")
	seed := node.Start(t, "seed")
	seed.Run("add", source, "--id", "mine", "--title", "My Own Game")
	seed.Stop()
	fixture.WriteFile(t, seed.Path(".lanspread", "library.db"), strings.Repeat("junk", 2000))
	player := node.Start(t, "player", node.Peer(seed.Start()))
	if title := player.WaitSources("mine", 1).Title; title != "My Own Game" {
		t.Errorf("the title is %q", title)
	}
	player.Run("install", "mine")
}

func TestPeerIsShownTheHashingOfTheGameItAsksFor(t *testing.T) {
	t.Parallel()
	seed := node.New(t, "seed", node.With(fixture.Empty(t, "huge").WithFile("huge.eti", "")))
	must(t, os.Truncate(seed.Path("huge", "huge.eti"), 1<<40))
	player := node.Start(t, "player", node.Peer(seed.Start()))
	player.WaitSources("huge", 1)
	install := player.Begin("install", "huge")
	testkit.Eventually(t, "the player is told why it waits", func() bool {
		return strings.Contains(install.Stdout()+install.Stderr(), "seed is still preparing the game (")
	})
	if !seed.Status().Indexing {
		t.Error("status does not say that the seed is indexing")
	}
	seed.Try("rescan").Expect(t, 1, "hashing")
	seed.Stop()
}
