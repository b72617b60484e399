package party_test

import (
	"os"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestInstallSaysWhyItCannotStart(t *testing.T) {
	t.Parallel()
	player := node.New(t, "player")
	fixture.AddToCatalog(t, fixture.CatalogIn(player.Games), fixture.Entry{ID: "quake3"})
	player.Start().WaitIndexed()

	for _, command := range []string{"install", "download"} {
		unknown := player.Try(command, "nosuchgame").Expect(t, 1, "nosuchgame", "unknown")
		noSource := player.Try(command, "quake3").Expect(t, 1, "quake3", "source")
		if strings.Contains(unknown.Stderr, "source") || strings.Contains(noSource.Stderr, "unknown") {
			t.Errorf("the two causes are mixed up:\n%s%s", unknown, noSource)
		}
	}
	for _, id := range []string{"nosuchgame", "quake3"} {
		if _, err := os.Stat(player.Path(id)); !os.IsNotExist(err) {
			t.Errorf("the refused request left a folder for %s: %v", id, err)
		}
	}
}

func TestCommandsSayHowToStartANode(t *testing.T) {
	t.Parallel()
	for name, before := range map[string]func(*node.Node){
		"never started": func(*node.Node) {},
		"stopped":       func(n *node.Node) { n.Start().Stop() },
		"crashed":       func(n *node.Node) { n.Start().Kill() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := node.New(t, "player")
			before(n)
			for _, command := range []string{"status", "list", "peers", "install quake3", "download quake3"} {
				n.Try(strings.Fields(command)...).Expect(t, 1, "lanspread run")
			}
		})
	}
}

func TestWrongUsageExitsWith2(t *testing.T) {
	t.Parallel()
	n := node.New(t, "player")
	for _, command := range []string{"install", "instal quake3", "list --nosuchflag", "service nosuchservice", "version extra"} {
		n.Try(strings.Fields(command)...).Expect(t, 2, "--help")
	}
}

func TestSecondCopyIsRefused(t *testing.T) {
	t.Parallel()
	game := fixture.Game(t, "doom", fixture.Files{"doom.exe": "program"})
	first := node.Start(t, "first", node.With(game))

	for _, c := range []struct {
		part, folder string
		shared       node.Option
	}{
		{node.Whole, first.State, node.StateIn(first.State)},
		{node.Whole, first.Games, node.GamesIn(first.Games)},
		{"bus", first.State, node.StateIn(first.State)},
		{"gateway", first.State, node.StateIn(first.State)},
	} {
		node.New(t, "second", c.shared).Launch(c.part).Process(c.part).Wait().Expect(t, 1, c.folder, "in use")
	}
	split := node.New(t, "second", node.GamesIn(first.Games)).Launch("bus", "installer")
	split.Process("installer").Wait().Expect(t, 1, first.Games, "in use")

	if name := first.Status().Name; name != "first" {
		t.Errorf("the state folder now leads to %q", name)
	}
	first.WaitIndexed().Run("install", game.ID)
	game.ExpectInstalled(t, first.Games)

	first.Kill()
	node.Start(t, "successor", node.StateIn(first.State), node.GamesIn(first.Games))
}
