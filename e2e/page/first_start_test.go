package page_test

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/browser"
	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

func TestFirstStart(t *testing.T) {
	home := proc.Dir(t)
	eti := filepath.Join(home, "LAN games")
	for _, id := range []string{"rally", "tanks"} {
		fixture.Game(t, id, fixture.Files{"game.exe": id}).CopyTo(t, eti)
		fixture.AddToCatalog(t, fixture.CatalogIn(eti), fixture.Entry{ID: id})
	}
	if err := os.Mkdir(filepath.Join(home, "Spiele für später"), 0o755); err != nil {
		t.Fatal(err)
	}
	seed := node.Start(t, "seed", node.With(titled(fixture.Game(t, "chess", fixture.Files{"chess.exe": "MZ"}), "chess")))
	player := node.Start(t, "", node.GamesIn(""), node.Env("HOME="+home))

	page := browser.Start(t)
	page.Open(player.Gateway().URL)
	page.See("h2", "has not been let in")
	page.Audit("locked")

	var login struct{ URL string }
	if _, reply := player.API(http.MethodPost, "/api/v1/logins", ""); json.Unmarshal([]byte(reply), &login) != nil {
		t.Fatalf("no login: %s", reply)
	}
	page.Open(login.URL)
	page.See("h1", "Welcome to the party")
	page.Until("the code has left the address", `() => location.hash === ""`)
	endRefusal := page.ExpectNetworkErrors("401")
	page.Open(strings.TrimSuffix(player.Gateway().URL, "/") + "/#token=wrong")
	page.Until("the wrong token was tried", `() => performance.getEntriesByType("resource").some(request => request.responseStatus === 401)`)
	page.Reload()
	endRefusal()
	page.See("#games-hint", " free of ")
	page.See(".notice", "Found an ETI folder with 2 games"+eti)
	page.Audit("welcome")

	page.Click(".choice", "Deutsch")
	page.See("h1", "Willkommen")
	page.Type("#name", "Jörg & Co")
	page.Click("button", "Auswählen")
	page.Click("dialog button", "Benutzerordner")
	page.See(".entries button", "Spiele für später")
	page.See("dialog [role=status]", " frei.")
	page.Audit("folder-picker")
	page.Click(".entries button", "Spiele für später")
	page.See(".entries", "nichts zu öffnen")
	page.Click("dialog button", "Übernehmen")
	page.Until("the field has the folder", `path => document.querySelector("#games").value === path`, filepath.Join(home, "Spiele für später"))
	page.Click("button", "Zu den Spielen")
	page.See(".empty", "Suche nach anderen PCs")
	page.Audit("library-alone")
	if name := player.Status().Name; name != "Jörg & Co" {
		t.Errorf("the node is called %q", name)
	}

	page.Click(".empty a", "Adresse")
	page.Audit("peers-alone")
	page.Type("#address", seed.Addr()+"\r")
	page.See(".peer", "seed")

	// Settings apply while the node runs.
	page.Click("nav a", "Einstellungen")
	page.Choose("#language", "fr")
	page.Type("#games", `"`+eti+`"`)
	page.Type("#name", "Zoé")
	page.Click("button", "Speichern")
	page.See("h1", "Réglages")
	page.Audit("settings-french")
	page.Click("nav a", "Bibliothèque")
	page.ExpectTexts(".card h2", "chess", "rally", "tanks")
	page.Audit("library-french")
	page.Reload()
	page.See(card("rally"), "Téléchargé")
	seed.WaitSources("rally", 1)
	if name := seed.Peers()[0].Name; name != "Zoé" {
		t.Errorf("the seed knows the player as %q", name)
	}

	expectWholeTranslations(t, page)
}

// tsc makes sure that each language has each key. This covers what is inside the texts.
func expectWholeTranslations(t *testing.T, page *browser.Page) {
	t.Helper()
	for _, fault := range browser.Eval[[]string](page, `async () => {
		const [{en}, {de}, {fr}] = await Promise.all(["en", "de", "fr"].map(name => import("/text/" + name + ".js")));
		const slots = text => String([...new Set(text.match(/\{\w+\}/g))].sort());
		return Object.keys(en).filter(key => [de, fr].some(texts => !texts[key] || slots(texts[key]) !== slots(en[key])));
	}`) {
		t.Errorf("the translations of %q differ in their placeholders", fault)
	}
}
