package page_test

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

// fillWithOneCover is fixture.FillLibrary with copies of its first game. Painting
// hundreds of covers under the race detector would take longer than the test.
func fillWithOneCover(t *testing.T, games string, count int) {
	fixture.FillLibrary(t, games, 1)
	assets := filepath.Join(filepath.Dir(fixture.CatalogIn(games)), "assets.eti")
	painted := tar.NewReader(strings.NewReader(fixture.ReadFile(t, assets)))
	header, err := painted.Next()
	if err != nil {
		t.Fatal(err)
	}
	cover, err := io.ReadAll(painted)
	archive := fixture.ReadFile(t, filepath.Join(games, "game0001", "game0001.eti"))

	var packed bytes.Buffer
	var entries []fixture.Entry
	covers := tar.NewWriter(&packed)
	for n := 1; n <= count; n++ {
		id := fmt.Sprintf("game%04d", n)
		fixture.WriteFile(t, filepath.Join(games, id, id+".eti"), archive)
		fixture.WriteFile(t, filepath.Join(games, id, "version.ini"), fixture.Version)
		entries = append(entries, fixture.Entry{ID: id, Title: fmt.Sprintf("Game %04d", n), Players: "8"})
		header.Name = "assets/" + id + ".png"
		err = errors.Join(err, covers.WriteHeader(header))
		_, _ = covers.Write(cover) // Close reports a short member.
	}
	if err := errors.Join(err, covers.Close()); err != nil {
		t.Fatal(err)
	}
	fixture.AddToCatalog(t, fixture.CatalogIn(games), entries...)
	fixture.WriteFile(t, assets, packed.String())
}

func TestLargeLibraryByKeyboard(t *testing.T) {
	player := node.New(t, "player")
	fillWithOneCover(t, player.Games, 300)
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
