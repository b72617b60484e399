package installs_test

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

// slowParty has a played install of the old version, and a seed that is slow with
// the new one until it is given free rein.
func slowParty(t *testing.T, playerOptions ...node.Option) (p party, old, next *fixture.Package) {
	old = release(t, oldVersion)
	seed := node.New(t, "seed", node.With(old))
	throttle(t, seed, 1)
	p = party{t, seed.Start(), node.Start(t, "player", append(playerOptions, node.Peer(seed), showsScripts(t))...)}
	p.player.WaitSources(id, 1)
	return p.played(), old, p.offer(release(t, newVersion, bulk("next", 6*fixture.MB)))
}

// beginFetching returns once some chunks of the command's download have arrived.
func beginFetching(t *testing.T, n *node.Node, command string) *proc.Process {
	t.Helper()
	before := received(t, n)
	client := n.Begin(command, id)
	testkit.Eventually(t, "chunks arrive", func() bool { return received(t, n) > before+100_000 })
	return client
}

func expectOldGame(t *testing.T, player *node.Node, old *fixture.Package) {
	t.Helper()
	old.Unpacked.With(saves).Expect(t, player.Path(id, "local"))
	if g := player.Game(id); !g.Installed || g.InstalledVersion != oldVersion || g.Operation != "" {
		t.Errorf("the old game is listed as %+v", g)
	}
	if left, _ := filepath.Glob(player.Path(id, ".[lv][oe][cr]*")); left != nil {
		t.Errorf("left over: %v", left)
	}
}

func TestACancelledUpdateLeavesTheOldGame(t *testing.T) {
	t.Parallel()
	p, old, next := slowParty(t)
	update := beginFetching(t, p.player, "update")
	p.player.Try("uninstall", id).Expect(t, 1, "busy")
	p.player.Run("cancel", id)
	update.Wait().Expect(t, 1, "cancelled")
	expectOldGame(t, p.player, old)
	if g := p.player.Game(id); g.Downloaded || g.Availability != "local_only" {
		t.Errorf("after the cancel: %+v", g)
	}
	expectPlays(t, p.player, oldVersion)

	p.player.Run("remove", id)
	if exists(p.player.Path(id, id+".eti")) {
		t.Error("remove left the unfinished archive")
	}
	expectOldGame(t, p.player, old)

	throttle(t, p.seed, 0)
	p.player.Run("install", id)
	next.Unpacked.With(saves).Expect(t, p.player.Path(id, "local"))
	expectPlays(t, p.player, newVersion)
}

func TestABadArchiveLeavesTheOldGame(t *testing.T) {
	t.Parallel()
	old, bad := release(t, oldVersion), release(t, newVersion, bulk("bad", 100_000))
	rot(t, filepath.Join(bad.Dir, id+".eti"), 50_000)
	p := newParty(t, old).played()
	p.offer(bad)
	p.player.Try("update", id).Expect(t, 1, "data.pak", "damaged")
	expectOldGame(t, p.player, old)
	expectPlays(t, p.player, oldVersion)
}

func TestADownloadGoesOnAfterAKill(t *testing.T) {
	t.Parallel()
	p, old, next := slowParty(t)
	beginFetching(t, p.player, "update").Kill()
	p.player.Kill()
	p.player.Start()
	testkit.Eventually(t, "it goes on unasked", func() bool { return received(t, p.player) > 0 })
	old.Unpacked.With(saves).Expect(t, p.player.Path(id, "local"))
	throttle(t, p.seed, 0)
	p.player.WaitGame(id, "updated", func(g node.Game) bool { return g.InstalledVersion == newVersion && g.Operation == "" })
	next.Unpacked.With(saves).Expect(t, p.player.Path(id, "local"))
	if fetched := received(t, p.player); fetched >= 6*fixture.MB {
		t.Errorf("the second run fetched all %d bytes", fetched)
	}
}

func TestARunningGameIsNotChanged(t *testing.T) {
	t.Parallel()
	p, _, next := slowParty(t)
	program := p.player.Path(id, "local", "running")
	play := func() *proc.Process {
		must(t, exec.Command("cp", testkit.Program(t, "tail"), program).Run())
		return proc.Start(t, proc.Local, exec.Command(program, "-f", "/dev/null"))
	}
	game := play()
	for _, command := range []string{"update", "uninstall", "repair"} {
		p.player.Try(command, id).Expect(t, 1, "is running")
	}
	game.Kill()

	update := beginFetching(t, p.player, "update")
	game = play()
	throttle(t, p.seed, 0)
	testkit.Eventually(t, "the update waits for the game", func() bool { return strings.Contains(update.Stdout()+update.Stderr(), "the game is running") })
	if fixture.ReadFile(t, p.player.Path(id, "game_start.cmd")) != "rem "+oldVersion || fixture.ReadFile(t, p.player.Path(id, "local", "game.exe")) != "program "+oldVersion {
		t.Error("the game was changed while it ran")
	}
	must(t, os.Remove(program))
	game.Kill()
	update.Succeed()
	next.Unpacked.With(saves).Expect(t, p.player.Path(id, "local"))
}

func TestAPeerCarriesOnElsewhere(t *testing.T) {
	t.Parallel()
	game := release(t, oldVersion, bulk("big", 6*fixture.MB))
	first := node.New(t, "first", node.With(game))
	throttle(t, first, 1)
	first.Start().Run("install", id)
	player := node.Start(t, "player", node.Peer(first))
	player.WaitSources(id, 1)
	install := beginFetching(t, player, "install")

	first.Run("uninstall", id)
	first.Run("remove", id)
	node.Start(t, "second", node.With(game), node.Peer(player))
	install.Succeed()
	game.ExpectInstalled(t, player.Games)
}

func TestASmallDisk(t *testing.T) {
	t.Parallel()
	games := proc.RAMDisk(t, 16*fixture.MB)
	p, old, next := slowParty(t, node.GamesIn(games))
	filler := filepath.Join(games, "filler")
	fill := func(size int) { _ = os.WriteFile(filler, make([]byte, size), 0o644) } // It may not fit.

	fill(8 * fixture.MB)
	p.player.Try("update", id).Expect(t, 1, "needs 12 MB", "is free")
	old.ExpectDownloaded(t, games)

	fill(0)
	update := beginFetching(t, p.player, "update")
	fill(16 * fixture.MB)
	throttle(t, p.seed, 0)
	update.Wait().Expect(t, 1, "space")
	expectOldGame(t, p.player, old)

	// With not a byte free, the way out must still work.
	fill(16 * fixture.MB)
	p.player.Run("uninstall", id)
	fill(0)
	p.player.Run("install", id)
	next.Unpacked.With(saves).Expect(t, p.player.Path(id, "local"))
}
