package page_test

import (
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// Every view of a busy party. `make screenshot` takes its picture here.
func TestTour(t *testing.T) {
	seed, player := stageParty(t)
	configure(t, player, `{"installer.parallel": 1, "transfer.upload_mbit": 1}`)
	page := browser.Launcher(t, player)

	t.Log("filters")
	page.Choose("[name=genre]", "Racing")
	page.ExpectTexts(".card h2", "Canyon Drift", "Midnight Couriers", "Warp Lanes")
	page.Choose("[name=players]", "16")
	page.ExpectTexts(".card h2", "Midnight Couriers")
	page.Click(".choice", "Updates")
	page.Click(".empty button", "Show all games")
	page.Click(".choice", "Installed")
	page.ExpectTexts(".card h2", "Asteroid Alley", "Bastion Siege", "Frag Harbor", "Midnight Couriers", "Tiny Tanks")
	page.See(card("tiny-tanks"), "Local only")
	page.Click(".choice", "Catalog")
	page.Type("[type=search]", "zero")
	page.See(card("absent")+" button[aria-disabled]", "Not on the LAN")
	page.Click(".choice", "On the LAN")
	page.Click(".empty button", "Show all games")

	t.Log("transfers")
	page.Click(card(fetched)+" button", "Install")
	page.Click(card("glacier-outpost")+" button", "Install")
	page.See(card("glacier-outpost"), "Queued")
	page.See(card(fetched), "Downloading")
	if takingPictures() {
		page.Until("some is here", `selector => document.querySelector(selector)?.ariaValueNow >= 15`, card(fetched)+" [role=progressbar]")
	}
	page.Click("h1", "")
	page.Audit("library")
	page.Click("nav a", "Transfers")
	page.ExpectTexts(".queue h3", "Canyon Drift", "Glacier Outpost")
	page.Until("the chunks have three colours", `() => new Set([...document.querySelectorAll(".chunks i[style]")].map(cell => getComputedStyle(cell).backgroundColor)).size === 3`)
	page.See(".queue .facts", "Time left")
	page.Until("the plot has left the floor", `() => [...document.querySelectorAll(".plot .curve")].some(curve => curve.getBBox().height > 20)`)
	page.Audit("transfers")
	page.Click(".queue a", "Canyon Drift")
	page.See(".description", "red rock")
	page.See(".holders", "Théo")
	page.Audit("game-downloading")

	t.Log("the public pages")
	clients := proc.Dir(t)
	for _, name := range []string{"lanspread_1.0.0_windows_amd64.zip", "lanspread_1.0.0_linux_amd64.tar.gz", "lanspread_1.0.0_darwin_arm64.tar.gz"} {
		fixture.WriteFile(t, filepath.Join(clients, name), name)
	}
	configure(t, seed, `{"public.clients": "`+clients+`"}`)
	page.Open(publicPage(t, seed))
	page.See("a.go", "Download for Linux")
	if got := browser.Eval[string](page, `async () => (await fetch(document.querySelector("a.go").href)).text()`); got != "lanspread_1.0.0_linux_amd64.tar.gz" {
		t.Errorf("the download is %q", got)
	}
	page.See("h2", "15 games")
	page.Audit("guest")
	page.Click("a", "Wall screen")
	page.See(".crowd li:has(.download)", "Mika")
	page.Until("the throughput shows", `() => /[kM]B/.test(document.querySelector(".throughput").textContent)`)
	page.Audit("wall")

	t.Log("uploads")
	page.Enter(seed)
	page.Click("nav a", "Transfers")
	page.See(".uploads", "to Mika")
	page.Audit("uploads")

	t.Log("the other views")
	page.Enter(player)
	page.Click(card("bastion-siege"), "")
	page.See(".menu", "Play without updating")
	page.Audit("game")
	page.Click("nav a", "Peers")
	page.ExpectTexts(".peer h2", "Mika", "Lena", "Seed server", "Théo")
	page.Audit("peers")
	page.Click("nav a", "Doctor")
	page.See(".findings", "not-in-the-catalog")
	page.Audit("doctor")
	page.Click("nav a", "Settings")
	page.See("#name-hint", "--name")
	page.Audit("settings")
}
