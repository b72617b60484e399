package page_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Only Windows asks for admin rights, so the page is given that refusal in the node's place.
const refuseUnlessChosen = `() => {
	const realFetch = fetch;
	window.fetch = async (address, init) => {
		if (!address.endsWith("/play")) return realFetch(address, init);
		window.elevate = JSON.parse(init.body).elevate;
		const problem = JSON.stringify({code: "needs_elevation", detail: "its scripts need admin rights"});
		return elevate === undefined ? new Response(problem, {status: 409}) : realFetch(address, init);
	};
	return true;
}`

func TestAddAFolderAndPlay(t *testing.T) {
	dir := proc.Dir(t)
	folder, alive, runner := filepath.Join(dir, "Würfel Wars 2"), filepath.Join(dir, "alive"), filepath.Join(dir, "runner")
	fixture.WriteFile(t, filepath.Join(folder, "bin", "dice.exe"), "MZ")
	fixture.WriteFile(t, filepath.Join(folder, "unins000.exe"), "MZ")
	// The game runs for as long as the file that it writes is there.
	lives := " >" + alive + "\nwhile [ -e " + alive + " ]; do sleep 0.05; done"
	writeRunner(t, runner, `echo "$1"`+lives)
	player := node.Start(t, "player")
	configure(t, player, `{"installer.runner": "no-such-runner"}`)
	page := browser.Launcher(t, player)

	page.Click("a", "Add a game")
	page.Type("#dir", folder+"\t")
	page.Click("button", "Browse: Program")
	page.Click(".entries button", "bin")
	page.Click(".entries button", "dice.exe")
	page.Until("the form has filled itself in", `() => ["title", "program", "id"].map(id => document.getElementById(id).value).join() === "Würfel Wars 2,bin/dice.exe,wurfel-wars-2"`)
	page.Audit("add")
	page.Click("button", "Pack and share")
	page.See("transfers-page", "Würfel Wars 2 is added and shared")
	page.Audit("transfers-idle")
	page.Click("nav a", "Library")
	page.Click(".card button", "Install")

	endRefusals := page.ExpectNetworkErrors("409", "422")
	page.Click(".card button", "Play")
	page.See("toast-list .problem", "no-such-runner")
	page.Click("toast-list button", "Dismiss")
	page.Click("nav a", "Settings")
	page.Type(field("installer.runner"), runner)
	page.Type("#peers", "no such:address:at all\r")
	page.See(".save-bar [role=alert]", "were not saved")
	page.See("#peers[aria-invalid]", "")
	page.Audit("settings-refused")
	endRefusals()
	page.Type("#peers", "\r")
	page.See("toast-list", "are saved")

	page.Click("nav a", "Library")
	browser.Eval[bool](page, refuseUnlessChosen)
	page.Click(".card button", "Play")
	page.See("dialog", "asks for administrator rights")
	page.Audit("ask-elevation")
	page.Click("dialog button", "Start without")
	page.See(".card button", "Running")
	page.Until("the choice was sent", `() => elevate === false`)
	testkit.Eventually(t, "the runner is given the program", func() bool {
		started, _ := os.ReadFile(alive)
		return string(started) == player.Path("wurfel-wars-2", "local", "bin", "dice.exe")+"\n"
	})
	if err := os.Remove(alive); err != nil {
		t.Fatal(err)
	}
	page.See(".card button", "Play")

	t.Log("a game with scripts")
	arena := titled(fixture.Game(t, "arena", fixture.Files{"arena.exe": "MZ"}), "Arena").
		WithFile("game_setup.cmd", "rem").WithFile("game_start.cmd", "rem").WithFile("server_start.cmd", "rem")
	seed := node.Start(t, "seed", node.With(arena))
	configure(t, player, `{"peers": ["`+seed.Addr()+`"]}`)
	page.Click(card("arena"), "")
	page.Click(".menu button", "Download only")
	page.See("toast-list", "Arena is downloaded")
	if arena.ExpectDownloaded(t, player.Games); player.Game("arena").Installed {
		t.Error("Download only has installed the game")
	}
	page.Click(".hero button", "Install")
	page.See("toast-list", "Arena is ready to play")

	t.Log("a start that fails after the set-up")
	writeRunner(t, runner, `rm "$0"`)
	page.Click(".hero button", "Play")
	page.Click("dialog button", "Start without")
	page.See("toast-list .problem", "Arena could not be started")
	page.See("game-page .notice", "start game_start.cmd")

	t.Log("the server")
	writeRunner(t, runner, `echo "$LANSPREAD_COMMAND"`+lives)
	page.Click(".menu button", "Start server")
	page.Click("dialog button", "Start without")
	page.See(".badge", "Server running")
	page.Gone("game-page .notice", "could not be started")
	testkit.Eventually(t, "the runner is given the server's script", func() bool {
		started, _ := os.ReadFile(alive)
		return strings.Contains(string(started), "server_start.cmd")
	})
	if err := os.Remove(alive); err != nil {
		t.Fatal(err)
	}
	page.Gone(".badge", "Server running")
}

func writeRunner(t *testing.T, path, script string) {
	t.Helper()
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
}
