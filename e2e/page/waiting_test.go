package page_test

import (
	"os"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestWaitingSaysWhy(t *testing.T) {
	seed := node.Start(t, "seed", node.With(fixture.Random(t, "large", 20*fixture.MB))).WaitIndexed()
	configure(t, seed, `{"transfer.upload_mbit": 1}`)
	player := node.Start(t, "player", node.Split(), node.Peer(seed), node.With(fixture.Game(t, "huge", fixture.Files{"a": "a"})))
	page := browser.Launcher(t, player)

	t.Log("the only source leaves")
	page.Click(card("large")+" button", "Install")
	page.Gone("side-bar button", "Quit") // It would end only the gateway.
	page.Click("nav a", "Transfers")
	page.See(".queue .facts", "Speed")
	seed.Stop()
	page.See(".queue", "No PC can send it right now")

	t.Log("hashing")
	resize := func(size int64) {
		if err := os.Truncate(player.Path("huge", "huge.eti"), size); err != nil {
			t.Fatal(err)
		}
	}
	resize(1 << 40) // It is sparse, and takes far longer to hash than this test lasts.
	page.See(".banner", "Getting your games ready to share")
	page.Audit("waiting")
	resize(1000)
	page.Gone(".banner", "")

	t.Log("a service dies")
	page.ExpectNetworkErrors("503")
	player.Process("installer").Kill()
	page.See(".banner", "Waiting for a part of Lanspread: installer")
	configure(t, player, `{"language": "de"}`)
	page.Click("nav a", "Diagnose")
	page.See(".findings .problem", "Ein Teil von Lanspread läuft nicht: installer")
	page.Audit("doctor-german")
	player.Start()
	page.Gone(".banner, .findings .problem", "")
}
