package installs_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// showsScripts puts a runner in Wine's place that copies the script which it is
// told to run into the games folder.
func showsScripts(t *testing.T) node.Option {
	const runner = `#!/bin/sh
cp "$(env | grep -o '[a-z_.]*game_start.cmd' | head -n 1)" ../running && mv ../running ../ran
`
	path := filepath.Join(proc.Dir(t), "runner")
	must(t, os.WriteFile(path, []byte(runner), 0o755))
	return node.Env("LANSPREAD_INSTALLER_RUNNER=" + path)
}

func expectPlays(t *testing.T, player *node.Node, version string) {
	t.Helper()
	player.Run("play", id)
	testkit.Eventually(t, "the game has run", func() bool { return exists(player.Path("ran")) })
	if script := fixture.ReadFile(t, player.Path("ran")); script != "rem "+version {
		t.Errorf("play ran %q, not the script of %s", script, version)
	}
	must(t, os.Remove(player.Path("ran")))
	testkit.Eventually(t, "the game has ended", func() bool {
		var games []struct{ Running bool }
		player.JSON(&games, "list")
		return !games[0].Running
	})
}

func TestAnAddedGameStartsItsOwnProgramWhileAnUpdateIsPending(t *testing.T) {
	t.Parallel()
	host := node.Start(t, "host")
	guest := node.Start(t, "guest", node.Peer(host))
	offer := func(version string) {
		folder := proc.Dir(t)
		must(t, os.WriteFile(filepath.Join(folder, version), []byte("#!/bin/sh\necho "+version+" >../../ran\n"), 0o755))
		host.Run("add", folder, "--id", id, "--title", "Mine", "--exe", version, "--version", version)
		guest.WaitGame(id, "offered as "+version, func(g node.Game) bool { return g.LatestVersion == version && g.PeerCount == 1 })
	}
	offer(oldVersion)
	guest.Run("install", id)
	offer(newVersion)
	guest.Run("download", id)
	guest.Run("play", id)
	testkit.Eventually(t, "the old program has run", func() bool {
		ran, _ := os.ReadFile(guest.Path("ran"))
		return string(ran) == oldVersion+"\n"
	})
}
