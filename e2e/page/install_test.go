package page_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// One player's evening, from the first search to Quit.
func TestLifeOfAGame(t *testing.T) {
	rally := titled(fixture.Game(t, "rally", fixture.Files{"rally.exe": "old"}), "Déjà-Vu Rally")
	large := titled(fixture.Random(t, "large", 20*fixture.MB), "Large Worlds")
	broken := titled(fixture.Empty(t, "broken").WithFile("broken.eti", "no archive at all"), "Broken Dreams")
	seed := node.Start(t, "seed", node.With(rally, large, broken)).WaitIndexed()
	player := node.Start(t, "player", node.Peer(seed))
	keepPort(t, player)
	page := browser.Launcher(t, player)

	t.Log("search")
	page.ExpectTexts(".card h2", "Broken Dreams", "Déjà-Vu Rally", "Large Worlds")
	page.Press("/nothing like it")
	page.See(".empty", "No game matches")
	page.Type("[type=search]", "rally dejavu")
	page.ExpectTexts(".card h2", "Déjà-Vu Rally")
	page.See(card("rally"), "2024-01-01")
	page.See(card("rally")+" [role=img]", "1 source")

	t.Log("install by keyboard")
	page.Press(kb.Enter + kb.Tab + kb.Enter)
	page.See(card("rally")+" button:focus", "Play")
	page.See("toast-list", "Déjà-Vu Rally is ready to play")
	rally.ExpectInstalled(t, player.Games)
	page.Type("[type=search]", "")

	t.Log("cancel")
	configure(t, seed, `{"transfer.upload_mbit": 8}`)
	page.Click(card("large")+" button", "Install")
	page.See(card("large"), "Downloading")
	page.Click(card("large")+" button", "Cancel")
	page.See("toast-list", "Cancelled: Large Worlds")
	page.See(card("large")+" button", "Install")
	if game := player.Game("large"); game.Downloaded || game.Operation != "" {
		t.Errorf("after the cancel: %+v", game)
	}

	t.Log("update")
	fixture.WriteFile(t, player.Path("rally", "local", "save.dat"), "lap record")
	newer := fixture.Game(t, "rally", fixture.Files{"rally.exe": "the new one"}).WithVersion("20250607")
	newer.CopyTo(t, seed.Games)
	page.Click(".choice", "Updates")
	page.ExpectTexts(".card h2", "Déjà-Vu Rally")
	page.Click(card("rally")+" button", "Update")
	page.See("dialog", "One PC alone has this version")
	page.Click("dialog button.fresh", "")
	page.See(".empty", "Everything is up to date")
	page.Click(".empty button", "Show all games")
	page.See(card("rally")+" button", "Play")
	page.See(card("rally"), "2025-06-07")
	newer.Unpacked.With(fixture.Files{"save.dat": "lap record"}).Expect(t, player.Path("rally", "local"))

	t.Log("a failed install")
	page.Click(card("broken")+" button", "Install")
	page.See(card("broken")+" .badge", "Failed")
	page.See("toast-list", "Broken Dreams could not be installed")
	page.Click(card("broken"), "")
	page.See("game-page .notice", "broken.eti")
	page.Audit("game-failed")
	page.Click(".menu button", "Remove download")
	page.Click("dialog button", "Remove download")
	page.See("toast-list", "is removed")
	page.Gone("toast-list", "could not be installed")
	if _, err := os.Stat(player.Path("broken", "broken.eti")); err == nil {
		t.Error("the removed archive is still there")
	}

	t.Log("verify, repair and uninstall")
	page.Click("game-page a", "Library")
	page.Click(card("rally"), "")
	page.Click(".menu button", "Verify")
	page.See("toast-list", "Déjà-Vu Rally is intact")
	if err := os.Remove(player.Path("rally", "local", "rally.exe")); err != nil {
		t.Fatal(err)
	}
	page.Click(".menu button", "Repair")
	page.Click("dialog button", "Repair")
	page.See("toast-list", "Déjà-Vu Rally is repaired")
	newer.Unpacked.With(fixture.Files{"save.dat": "lap record"}).Expect(t, player.Path("rally", "local"))
	page.Click(".menu button", "Uninstall")
	page.Audit("ask-uninstall")
	page.Press(kb.Enter) // The harmless answer has the focus.
	page.Gone("dialog", "")
	if game := player.Game("rally"); !game.Installed || game.Operation != "" {
		t.Fatalf("after declining to uninstall: %+v", game)
	}
	page.Click(".menu button", "Uninstall")
	page.Click("dialog button", "Uninstall")
	page.See(".hero button", "Install")
	saves, _ := filepath.Glob(player.Path(".lanspread", "saves", "rally", "*uninstall*"))
	if len(saves) != 1 {
		t.Fatalf("set aside: %q", saves)
	}
	page.See("game-page .notice", strings.TrimPrefix(saves[0], player.Games))
	page.See(".facts", "Downloaded version2025-06-07")
	page.Audit("game-uninstalled")

	t.Log("a restart in the middle of a download")
	page.Click("nav a", "Library")
	page.Click(card("large")+" button", "Install")
	page.See(card("large"), "Downloading")
	endOutage := page.ExpectNetworkErrors(append(gone, "503")...)
	player.Kill()
	page.See("[role=alert]", "Lanspread is not answering")
	page.Audit("lost")
	configure(t, seed, `{"transfer.upload_mbit": 0}`)
	player.Start()
	page.Gone("[role=alert]", "")
	page.See(card("large")+" button", "Play")
	endOutage()
	large.ExpectInstalled(t, player.Games)

	t.Log("quit")
	page.Click("side-bar button", "Quit")
	page.ExpectNetworkErrors(gone...)
	page.Click("dialog button", "Quit")
	page.See("h2", "Lanspread has quit")
	player.Process(node.Whole).Succeed()
	page.Audit("quit")
}
