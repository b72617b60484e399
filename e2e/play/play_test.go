package play_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func awaitText(t *testing.T, path, want string) {
	t.Helper()
	testkit.Eventually(t, path+" holds "+want, func() bool {
		got, _ := os.ReadFile(path)
		return strings.TrimSpace(strings.ReplaceAll(string(got), "\r", "")) == want
	})
}

func isRunning(n *node.Node) bool {
	var games []struct{ Running bool }
	n.JSON(&games, "list")
	return games[0].Running
}

func expectRefusal(t *testing.T, n *node.Node, want string, args ...string) {
	t.Helper()
	if result := n.Try(args...); result.Code != 1 || !strings.Contains(result.Stderr, want) {
		t.Errorf("want %q: %s", want, result)
	}
}

func TestAddedGameIsPlayedOnAnotherPCAndHeldWhileItRuns(t *testing.T) {
	t.Parallel()
	testkit.Program(t, "sh")
	const name = `A&B "x" 100%`
	folder := proc.Dir(t)
	program := "#!/bin/sh\nprintf %s \"$player\" >player.txt\nfor i in $(seq 600); do [ -e quit ] || sleep 0.1; done\n"
	if err := os.WriteFile(filepath.Join(folder, "play.sh"), []byte(program), 0o755); err != nil {
		t.Fatal(err)
	}
	maker := node.Start(t, "maker")
	maker.Run("add", folder, "--id", "mine", "--title", "Mine", "--exe", "play.sh")
	player := node.Start(t, "player", node.Peer(maker), node.Flags("--name", name))
	player.WaitSources("mine", 1)
	expectRefusal(t, player, "not installed", "play", "mine")

	player.Run("install", "mine")
	player.Run("play", "mine")
	awaitText(t, player.Path("mine", "local", "player.txt"), name)
	if !isRunning(player) {
		t.Error("the node does not know that the game runs")
	}
	expectRefusal(t, player, "running already", "play", "mine")
	expectRefusal(t, player, "quit the game first", "uninstall", "mine")

	fixture.WriteFile(t, player.Path("mine", "local", "quit"), "")
	testkit.Eventually(t, "the game has ended", func() bool { return !isRunning(player) })
	player.Run("uninstall", "mine")
}

func TestScriptsRunThroughWine(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows needs no runner")
	}
	testkit.Program(t, "wine")
	prefix := "WINEPREFIX=" + proc.Dir(t)
	t.Cleanup(func() {
		stop := exec.Command("sh", "-c", "wineserver -k; wineserver -w")
		stop.Env = append(os.Environ(), prefix)
		_ = stop.Run() // Fails when this prefix's server has ended by itself.
	})
	game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": ""}).
		WithFile("game_setup.cmd", ">>log.txt echo setup\r\n").
		WithFile("game_start.cmd", ">>log.txt echo start %1 %2 %3 %4\r\n").
		WithFile("server_start.id", "q3server\r\n")
	server := fixture.Game(t, "q3server", fixture.Files{"q3ded.exe": ""}).WithFile("server_start.cmd", ">log.txt echo server %2\r\n")
	pc := node.Start(t, "pc", node.GamesIn(filepath.Join(proc.Dir(t), "My Games")), node.With(game, server),
		node.Env(prefix, "LANSPREAD_INSTALLER_RUNNER=setarch -R wine", "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=", "DISPLAY="), node.Flags("--name", "Jo Ann"))
	pc.Run("install", "quake3")

	pc.Run("play", "quake3")
	folder := "Z:" + strings.ReplaceAll(pc.Path("quake3"), "/", `\`)
	awaitText(t, pc.Path("quake3", "log.txt"), "setup\nstart \""+folder+`" quake3 en "Jo Ann"`)

	expectRefusal(t, pc, "in the package q3server", "play", "quake3", "--server")
	pc.Run("install", "q3server")
	pc.Run("play", "quake3", "--server")
	awaitText(t, pc.Path("q3server", "log.txt"), "server q3server")
}

func TestRunningGameOutlastsARestartOfTheNode(t *testing.T) {
	t.Parallel()
	// The game is a shell, and must be a program of its own to be seen running.
	folder := proc.Dir(t)
	if err := os.WriteFile(filepath.Join(folder, "game"), []byte(fixture.ReadFile(t, testkit.Program(t, "sh"))), 0o755); err != nil {
		t.Fatal(err)
	}
	script := "#!/bin/sh\nexec ./game -c 'echo up >log.txt; for i in $(seq 600); do [ -e quit ] || sleep 0.1; done'\n"
	if err := os.WriteFile(filepath.Join(folder, "play.sh"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	pc := node.Start(t, "pc")
	pc.Run("add", folder, "--id", "mine", "--title", "Mine", "--exe", "play.sh")
	pc.Run("install", "mine")
	pc.Run("play", "mine")
	awaitText(t, pc.Path("mine", "local", "log.txt"), "up")

	pc.Stop()
	pc.Start().WaitIndexed()
	expectRefusal(t, pc, "running already", "play", "mine")
	if !isRunning(pc) {
		t.Error("the node does not know that the game runs")
	}
	fixture.WriteFile(t, pc.Path("mine", "local", "quit"), "")
	testkit.Eventually(t, "the game has ended", func() bool { return !isRunning(pc) })
}
