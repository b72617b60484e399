package commands_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func pair(t *testing.T, games []*fixture.Package, options ...node.Option) (seed, player *node.Node) {
	seed = node.Start(t, "seed", node.With(games...))
	player = node.Start(t, "player", append(options, node.Peer(seed))...)
	for _, game := range games {
		player.WaitSources(game.ID, 1)
	}
	return seed, player
}

func expectOutput(t *testing.T, result proc.Result, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(result.Stdout, phrase) {
			t.Errorf("the output lacks %q: %v", phrase, result)
		}
	}
	if strings.ContainsAny(result.Stdout, "\x1b\r") {
		t.Errorf("a pipe got terminal codes: %q", result.Stdout)
	}
}

func awaitOutput(t *testing.T, command *proc.Process, phrase string) {
	t.Helper()
	testkit.Eventually(t, "the command prints "+phrase, func() bool { return !command.Running() || strings.Contains(command.Stdout(), phrase) })
	if !strings.Contains(command.Stdout(), phrase) {
		t.Fatalf("it ended without %q: %v", phrase, command.Wait())
	}
}

func TestEachCommandsEffectShowsInTheNextList(t *testing.T) {
	t.Parallel()
	game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "one"})
	_, player := pair(t, []*fixture.Package{game})
	events := player.Begin("events", "--json")
	awaitOutput(t, events, `"event":"snapshot"`)
	for _, step := range []struct {
		command, says, availability string
		downloaded, installed       bool
	}{
		{"download", "downloaded", "ready", true, false},
		{"install", "installed", "ready", true, true},
		{"verify", "verified", "ready", true, true},
		{"repair", "repaired", "ready", true, true},
		{"update", "up to date", "ready", true, true},
		{"uninstall", "uninstalled", "ready", true, false},
		{"remove", "removed", "none", false, false},
	} {
		expectOutput(t, player.Run(step.command, "Quake3"), "quake3: "+step.says+"\n")
		if got := player.Game("quake3"); got.Downloaded != step.downloaded || got.Installed != step.installed || got.Availability != step.availability || got.Operation != "" {
			t.Errorf("after %s the list has %+v", step.command, got)
		}
	}
	expectOutput(t, player.Run("list"), "quake3", game.Title, "on the LAN")
	expectOutput(t, player.Run("peers"), "seed", "127.0.0.1:")
	expectOutput(t, player.Run("status"), "player", "installer")

	awaitOutput(t, events, "game-uninstall-finished")
	var steps []string
	for line := range strings.Lines(events.Interrupt().Expect(t, 0).Stdout) {
		var event client.Event
		if err := json.Unmarshal([]byte(line), &event); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		if step, ok := strings.CutPrefix(event.Name, "game-"); ok {
			steps = append(steps, step)
		}
	}
	got := strings.Join(steps, " ")
	if !strings.HasPrefix(got, "download-begin download-finished install-begin unpack-finished") || !strings.HasSuffix(got, "uninstall-begin uninstall-finished") {
		t.Errorf("the lifecycle events were %s", got)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Parallel()
	game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "one"})
	_, player := pair(t, []*fixture.Package{game})
	for _, command := range []string{"install", "download", "update", "uninstall", "remove", "verify", "repair", "cancel", "play", "sign"} {
		player.Try(command, "qauke3").Expect(t, 1, "unknown", "did you mean quake3?")
		player.Try(command).Expect(t, 2, "ID")
	}
	player.Try("download", "quake3", "--all").Expect(t, 2, "either")
	player.Try("add", ".", "--id", "x").Expect(t, 2, "title")
	player.Try("list", "quake3").Expect(t, 2)
	player.Try("trust", "sead").Expect(t, 1, `did you mean "seed"`)

	var outcomes []client.Outcome
	mixed := player.Try("install", "tetris", "quake3", "--json").Expect(t, 1, "tetris")
	if err := json.Unmarshal([]byte(mixed.Stdout), &outcomes); err != nil || len(outcomes) != 2 || outcomes[0].Error.Code != "unknown_game" || outcomes[1].Error != nil {
		t.Errorf("got %v, %v", mixed, err)
	}
	game.ExpectInstalled(t, player.Games)

	player.Run("quit")
	player.Process(node.Whole).Succeed()
	player.Try("list").Expect(t, 1, "lanspread run")
	player.Start().Kill()
	player.Try("install", "quake3").Expect(t, 1, "lanspread run")
}

func TestOrganiserAddsSignsAndIsTrusted(t *testing.T) {
	t.Parallel()
	seed, player := pair(t, []*fixture.Package{fixture.Game(t, "wc3", fixture.Files{"war3.exe": "one"})})
	dir := filepath.Join(proc.Dir(t), "My Game & Co")
	fixture.WriteFile(t, filepath.Join(dir, "bin", "run.exe"), "program")
	add := seed.Command("add", filepath.Base(dir), "--id", "mine", "--title", "Mein Spiel", "--exe", filepath.Join(dir, "bin", "run.exe"))
	add.Dir = filepath.Dir(dir)
	expectOutput(t, proc.Run(t, proc.Local, add), "mine: added")
	expectOutput(t, seed.Run("sign", "--all"), "mine: signed", "wc3: signed")

	var organiser client.Status
	seed.JSON(&organiser, "status")
	expectOutput(t, player.Run("trust", "seed"), "fingerprint "+organiser.Fingerprint+"\n")
	player.WaitSources("mine", 1)
	player.WaitSources("wc3", 1)
	expectOutput(t, player.Run("download", "--all"), "mine: downloaded", "wc3: downloaded")
	expectOutput(t, player.Run("download", "--all"), "already")
	player.Run("install", "mine")
	if content, err := os.ReadFile(player.Path("mine", "local", "bin", "run.exe")); string(content) != "program" {
		t.Errorf("got %q, %v", content, err)
	}

	seed.Stop()
	player.WaitPeers(0)
	expectOutput(t, player.Run("trust", "seed", "--revoke"), "No longer")
	player.Try("download", "--all").Expect(t, 1, "no source")
}
