package page_test

import (
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestWarningsAndTrust(t *testing.T) {
	rally := func(content string) *fixture.Package {
		return titled(fixture.Game(t, "rally", fixture.Files{"rally.exe": content}), "Rally")
	}
	organiser := node.Start(t, "Orga", node.With(rally("genuine"))).WaitIndexed()
	stranger := node.Start(t, "Stranger", node.With(rally("altered"), fixture.Game(t, "other", fixture.Files{"a": "a"}))).WaitIndexed()
	player := node.Start(t, "player", node.Peer(organiser), node.Peer(stranger))
	page := browser.Launcher(t, player)

	page.See(card("rally"), "Copies differ")
	page.Click(card("rally")+" button", "Install")
	page.See("dialog", "different files under the same version")
	page.Audit("ask-offer")
	page.Click("dialog button", "Cancel")

	page.Enter(organiser)
	page.Click(card("rally"), "")
	page.Click(".menu button", "Sign as organiser")
	page.Click("dialog button", "Sign as organiser")
	page.See("toast-list", "Rally is signed")
	page.Click("nav a", "Peers")
	page.See(".peer", "You")
	fingerprint := browser.Eval[string](page, `() => document.querySelector(".fingerprint").textContent`)
	if fingerprint == "" {
		t.Fatal("the organiser is shown no fingerprint of their own")
	}

	page.Enter(player)
	page.Click("nav a", "Peers")
	page.Click("button", "Trust as organiser: Orga")
	page.ExpectTexts("dialog .fingerprint", fingerprint)
	page.Audit("ask-trust")
	page.Click("dialog button", "It matches")
	page.See(".notice", "Only signed games are offered")
	page.Click("nav a", "Library")
	page.ExpectTexts(".card h2", "Rally")
	page.ExpectTexts(".card .badge", "Signed")

	// Trust outlasts the organiser's stay, and can still be ended.
	organiser.Stop()
	page.See(".empty", "No signed games yet")
	page.Click("nav a", "Peers")
	page.See(".peer", "Not here now")
	page.Click("button", "Stop trusting: Orga")
	page.Click("dialog button", "Stop trusting")
	page.Click("nav a", "Library")
	page.See(card("other"), "")
}
