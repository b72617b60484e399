package page_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestLargeLibraryByKeyboard(t *testing.T) {
	player := node.New(t, "player")
	fixture.FillLibrary(t, player.Games, 300)
	page := browser.Launcher(t, player.Start())
	const inSight = `selector => {
		const box = document.querySelector(selector)?.getBoundingClientRect();
		return !!box && box.top >= 0 && box.bottom <= innerHeight + 1;
	}`

	page.See(".choice", "All 300")
	page.Press("/" + kb.Enter)
	page.See("a:focus", "Game 0001")
	page.Press(kb.ArrowRight + kb.ArrowDown)
	page.See("a:focus", "Game 0007")
	page.Press(kb.End + kb.ArrowLeft)
	page.See("a:focus", "Game 0299")
	page.Until("the last card is in sight", inSight, card("game0300"))
	page.Until("its cover has loaded", `selector => document.querySelector(selector)?.naturalWidth === 140`, card("game0300")+" img")
	if drawn := browser.Eval[int](page, `() => document.querySelectorAll(".card").length`); drawn > 50 {
		t.Errorf("%d cards are drawn, for a window that holds 20", drawn)
	}

	page.Press(kb.Enter)
	page.See("h1", "Game 0299")
	page.Audit("game-with-cover")
	browser.Eval[bool](page, `() => (history.back(), true)`)
	page.See("a:focus", "Game 0299")
	page.Until("the library is where it was left", inSight, card("game0299"))

	page.Press("/0123")
	page.ExpectTexts(".card h2", "Game 0123")
	page.Until("the match is in sight", inSight, card("game0123"))

	// A browser has six connections for a host, and each start of the program opens a tab.
	for range 7 {
		tab := page.NewTab()
		tab.Open(player.Gateway().URL)
		tab.See(card("game0001"), "")
	}
}
