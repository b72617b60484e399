package party_test

import (
	"os"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// BenchmarkMainJob measures how long the stop takes.
func TestCtrlCDuringADownloadStopsCleanly(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "quake3", 30*fixture.MB)
	seed := node.Start(t, "seed", node.On(party.Host().Limit(8*lan.Mbit)), node.With(game))
	player := node.Start(t, "player", node.On(party.Host()))
	player.WaitSources(game.ID, 1)
	player.Begin("install", game.ID)

	player.Host.WaitReceived(fixture.MB)
	seed.Stop()
	seed.Start()
	player.Host.WaitReceived(fixture.MB)
	player.Stop()
	if _, err := os.Stat(player.Path(game.ID, "version.ini")); !os.IsNotExist(err) {
		t.Errorf("version.ini beside half a package: %v", err)
	}
	for _, n := range []*node.Node{seed, player} {
		if strings.Contains(n.Log(), "level=ERROR") {
			t.Errorf("%s logged an error", n.Name)
		}
	}

	seed.Host.Limit(lan.Gbit)
	player.Start().WaitGame(game.ID, "installed", func(g node.Game) bool { return g.Installed && g.Operation == "" })
	game.ExpectInstalled(t, player.Games)
}

func TestDemoInstallsAGameAndLeavesNothing(t *testing.T) {
	t.Parallel()
	temp := proc.Dir(t)
	user := node.New(t, "user", node.Env("TMPDIR="+temp))

	result := user.Run("demo", "--once")
	if !strings.Contains(strings.ToLower(result.Stdout), "installed") {
		t.Errorf("no word of an install: %s", result)
	}
	fixture.Tree{}.Expect(t, temp)
	fixture.Tree{}.Expect(t, user.State)
}
