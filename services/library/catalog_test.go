package library

import (
	"archive/tar"
	"bytes"
	"context"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

func cover(t *testing.T, width int) []byte {
	t.Helper()
	var data bytes.Buffer
	must(t, png.Encode(&data, image.NewGray(image.Rect(0, 0, width, 100))))
	return data.Bytes()
}

func (p *pc) setCover(id string, image []byte) {
	p.t.Helper()
	var archive bytes.Buffer
	tape := tar.NewWriter(&archive)
	must(p.t, tape.WriteHeader(&tar.Header{Name: "assets/" + id + ".png", Size: int64(len(image))}))
	_, err := tape.Write(image)
	must(p.t, err)
	must(p.t, tape.Close())
	p.write("eti_launcher/update", files{"assets.eti": archive.String()})
}

func (p *pc) details(id string) contract.Details {
	details, _ := call(p, contract.GetDetails, contract.GameRef{ID: id}) // An unknown game has none.
	return details
}

func (p *pc) showsCover(id string, image []byte) {
	p.t.Helper()
	p.eventually(id+" has its cover", func() bool { return bytes.Equal(p.details(id).Cover, image) && p.entry(id).CoverHash != "" })
}

func TestCatalogIsReloadedAndTheLastGoodOneStays(t *testing.T) {
	p := newPC(t).write("quake3", quake()).start()
	const secret = "BSECRETACCESSKEY"
	writeDB(t, p.catalogPath(), `CREATE TABLE games (game_id, game_title, game_key, game_readme_de);
		INSERT INTO games VALUES ('quake3', 'Quake', '`+secret+`', 'Eins<br>Zwei')`)
	expect(t, "title", p.offers("quake3", quake()).Title, "Quake")
	expect(t, "description", p.details("quake3").Description["de"], "Eins\nZwei")
	p.setCover("quake3", cover(t, 140))
	p.showsCover("quake3", cover(t, 140))
	revision := p.idle().revision()

	p.write("eti_launcher/update", files{"game.db": strings.Repeat("junk", 1000), "assets.eti": strings.Repeat("junk", 1000)})
	p.doctorSays("catalog_unreadable", "game.db", "not a database", "last good one stays")
	p.doctorSays("covers_unreadable", "assets.eti")
	p.stop()
	if index, err := os.ReadFile(p.indexPath()); err != nil || bytes.Contains(index, []byte(secret)) {
		t.Errorf("the index has the access key, or: %v", err)
	}
	p.start().doctorSays("catalog_unreadable", "game.db")
	p.showsCover("quake3", cover(t, 140))
	must(t, os.Remove(p.catalogPath()))
	p.doctorSays("catalog_unreadable", "does not exist")
	expect(t, "revision", p.idle().revision(), revision)

	p.setCatalog("quake3")
	p.setCover("quake3", cover(t, 141))
	p.await("quake3", "has its new title", func(g contract.Game) bool { return g.Title == "Title of quake3" })
	p.showsCover("quake3", cover(t, 141))
	expect(t, "the old description", len(p.details("quake3").Description), 0)
	p.eventually("doctor is content", func() bool { return len(p.findings()) == 0 })
}

func TestCatalogIsFoundInAnyCaseOrWhereTheSettingSays(t *testing.T) {
	p := newPC(t)
	writeDB(t, p.path("ETI_Launcher", "Update", "Game.DB"), "CREATE TABLE games (game_id); INSERT INTO games VALUES ('first')")
	p.start().eventually("the launcher's catalog is read", func() bool { return p.entry("first").Title == "first" })
	named := filepath.Join(t.TempDir(), "my #1 100%.db")
	must(t, p.Settings.Update(map[string]any{"catalog.file": named}))
	p.doctorSays("catalog_unreadable", named, "does not exist")
	writeDB(t, named, "CREATE TABLE games (game_id); INSERT INTO games VALUES ('second'), ('no id!')")
	p.eventually("the named one replaces it", func() bool { return p.entry("second").ID != "" && p.entry("first").ID == "" })
	p.doctorSays("catalog_rows_skipped", "no id!")
}

func offer(id, title string) contract.Offer {
	return contract.Offer{ID: id, Title: title, PeerCount: 1}
}

func TestEmptyPCLearnsFromPeersAndRemembers(t *testing.T) {
	p := newPC(t).write("quake3", quake())
	lan := p.Connect()
	offers := contract.Offers.Own(lan, nil)
	var answering atomic.Bool
	contract.FetchDetails.Handle(lan, func(context.Context, contract.GameRef) (contract.Details, error) {
		if !answering.Load() {
			return contract.Details{}, bus.Errorf(contract.NoSource, "not now")
		}
		return contract.Details{
			Entry:       contract.Entry{ID: "other", Title: "Other", Year: 1999, Players: -1, Publisher: "id\x1b[2J", Origin: contract.FromCatalog},
			Description: contract.Localized{"en": strings.Repeat("long ", 100_000), "xx": "no language"}, Cover: cover(t, 140),
		}, nil
	})
	lan.Flush(t.Context())
	p.start().idle()
	offers.Put("quake3", offer("quake3", " Quake\r\n\u202eIII "))
	expect(t, "the title at once", p.details("quake3").Title, "Quake III")
	p.offers("quake3", quake())
	answering.Store(true)
	p.showsCover("quake3", cover(t, 140))

	lan.Close()
	d := p.restart().details("quake3")
	expect(t, "entry", fmt.Sprint(d.ID, d.Title, d.Year, d.Players, d.Publisher, d.Origin), fmt.Sprint("quake3", "Quake III", 1999, 0, "id[2J", contract.FromPeer))
	if len(d.Description) != 1 || len(d.Description["en"]) > 8000 || !bytes.Equal(d.Cover, cover(t, 140)) {
		t.Errorf("got %d languages, %d bytes of English and %d of cover", len(d.Description), len(d.Description["en"]), len(d.Cover))
	}
	p.offers("quake3", quake())

	must(t, p.Settings.Update(map[string]any{"catalog.from_peers": false}))
	p.gone("quake3")
	expect(t, "entries", len(p.catalog.Rows()), 0)
}

func TestPeersNeverOverrideWhatIsLocal(t *testing.T) {
	p := newPC(t, "covered", "bare")
	p.setCover("covered", cover(t, 140))
	contract.Offers.Own(p.Bus, map[string]contract.Offer{
		"covered": offer("covered", "Theirs"), "bare": offer("bare", "Theirs"), "script": offer("script", "Theirs"), "../x": offer("../x", "Theirs"),
	})
	contract.FetchDetails.Handle(p.Bus, func(_ context.Context, game contract.GameRef) (contract.Details, error) {
		told := contract.Details{Entry: contract.Entry{Year: 2001}, Description: contract.Localized{"en": "theirs"}, Cover: cover(t, 99)}
		if game.ID == "script" {
			told.Cover = []byte("<svg onload=alert(1)>")
		}
		return told, nil
	})
	p.start().showsCover("bare", cover(t, 99))
	p.showsCover("covered", cover(t, 140))
	p.eventually("the stranger's game has its details", func() bool { return p.entry("script").Year == 2001 })
	expect(t, "a cover that is no image", p.entry("script").CoverHash, "")
	bare := p.details("bare")
	expect(t, "the local entry", fmt.Sprint(bare.Title, bare.Year, len(bare.Description), bare.Origin), fmt.Sprint("Title of bare", 0, 0, contract.FromCatalog))
	expect(t, "entries", len(p.catalog.Rows()), 3)
}
