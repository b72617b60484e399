package page_test

import (
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestMarkupStaysText(t *testing.T) {
	const (
		title       = `"><img src=x onerror=alert(1)><script>alert(2)</script><b>{title} $& WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW`
		name        = `<b onclick='alert(3)'>Ann</b> &amp; "Bob"`
		genre       = `</option><b>Racing`
		description = `if a<1 && b>2 then "win"`
	)
	seed := node.New(t, name, node.With(fixture.Game(t, "markup", fixture.Files{"a": "a"}), fixture.Game(t, "pictured", fixture.Files{"b": "b"})))
	fixture.AddToCatalog(t, fixture.CatalogIn(seed.Games),
		fixture.Entry{ID: "markup", Title: title, Genre: genre, Publisher: name, Description: description})
	fixture.WriteCovers(t, seed.Games, "pictured")
	player := node.Start(t, "player", node.Peer(seed.Start()))
	page := browser.Launcher(t, player)
	expectNoElements := func() {
		t.Helper()
		if found := browser.Eval[string](page, `() => document.body.querySelector("b, script, img[src=x]")?.outerHTML ?? ""`); found != "" {
			t.Errorf("markup became an element: %s", found)
		}
	}

	page.ExpectTexts(card("markup")+" h2", title)
	page.See("select", genre)
	page.Until("the peer's cover shows", `selector => document.querySelector(selector)?.naturalWidth === 140`, card("pictured")+" img")
	expectNoElements()
	page.Audit("markup-library")

	page.Click(card("markup"), "")
	page.ExpectTexts("h1", title)
	page.ExpectTexts(".description", description)
	page.ExpectTexts(".holders strong", name)
	page.Click(".hero button", "Install")
	page.See("toast-list", title+" is ready to play")
	page.Click(".menu button", "Uninstall")
	page.See("dialog h2", "Uninstall "+title+"?")
	expectNoElements()
	page.Audit("markup-game")
	page.Click("dialog button", "Cancel")

	page.Click("nav a", "Peers")
	page.ExpectTexts(".peer h2", "player", name)
	expectNoElements()

	page.Open(publicPage(t, player) + "wall")
	page.See(".posters h3", title)
	page.See(".crowd strong", name)
	page.Until("the cover shows on the wall", `() => document.querySelector(".posters img")?.naturalWidth === 140`)
	expectNoElements()
}
