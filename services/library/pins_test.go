package library

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
)

type pinFile = manifest.Pin

func (p *pc) pin(id string, content files, edit func(*pinFile)) {
	p.t.Helper()
	pin := manifest.Pin{Format: durable.Format{SchemaVersion: manifest.PinVersion}, Title: "Pinned " + id, Manifest: *content.manifest(id)}
	edit(&pin)
	text, err := json.Marshal(pin)
	must(p.t, err)
	p.write(id, files{gamedir.PinFile: string(text)})
}

func (p *pc) signed(id string) contract.SignedGame {
	game := p.game(id)
	return contract.SignedGame{ID: id, Signature: manifest.Sign(p.Identity.Key, id, game.Version, game.ManifestHash)}
}

func (p *pc) sign(id string) {
	p.t.Helper()
	get(p, contract.KeepSignature, p.signed(id))
}

func TestPinSuppliesTitleProgramAndSignatures(t *testing.T) {
	p := newPC(t).write("mine", quake()).write("fetched", quake())
	want := quake().manifest("mine")
	want.Program = "bin/game.exe"
	p.pin("mine", quake(), func(pin *pinFile) {
		pin.Added, pin.Manifest = true, *want
		pin.Signatures = []manifest.Signature{
			manifest.Sign(p.Identity.Key, "mine", want.Version, "other content"), manifest.Sign(p.Identity.Key, "mine", want.Version, want.Hash()),
		}
	})
	p.pin("fetched", quake(), func(*pinFile) {})
	game := p.start().await("mine", "is hashed", func(g contract.Game) bool { return g.ManifestHash == want.Hash() })
	expect(t, "signatures", len(game.Signatures), 1)
	expect(t, "program", get(p, contract.GetPackage, contract.GameRef{ID: "mine"}).Manifest.Program, "bin/game.exe")
	expect(t, "origin", p.entry("mine").Origin, contract.FromAdd)
	expect(t, "title", p.offers("fetched", quake()).Title, "Pinned fetched")
	expect(t, "origin", p.entry("fetched").Origin, contract.FromPeer)

	must(t, p.Settings.Update(map[string]any{"catalog.from_peers": false}))
	p.gone("fetched")
	expect(t, "the added game", p.game("mine").Title, "Pinned mine")
	must(t, os.RemoveAll(p.path("mine")))
	p.eventually("the added game has left the catalog", func() bool { return p.entry("mine").ID == "" })
}

func TestUnusablePinIsNamedAndTheGameStillOffered(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.pin("quake3", quake(), func(pin *pinFile) { pin.SchemaVersion++ })
	p.doctorSays("stored_manifest_unusable", "newer")
	p.pin("quake3", quake(), func(pin *pinFile) { pin.Manifest.ID, pin.Manifest.Program = "copied", "x.exe" })
	p.doctorSays("stored_manifest_unusable", "copied")
	p.offers("quake3", quake())
}

func TestSignatureHoldsForItsContentOnly(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.offers("quake3", quake())
	signed := p.signed("quake3")
	get(p, contract.KeepSignature, signed)
	revision := p.revision()
	get(p, contract.KeepSignature, signed)
	expect(t, "revision after signing again", p.revision(), revision)
	expect(t, "signatures", len(get(p, contract.GetPackage, contract.GameRef{ID: "quake3"}).Signatures), 1)

	extra := files{"extra": "x"}
	expect(t, "signatures of other content", len(p.write("quake3", extra).offers("quake3", quake().with(extra)).Signatures), 0)
	_, err := call(p, contract.KeepSignature, signed)
	expectCode(t, err, contract.Invalid)
	must(t, os.Remove(p.path("quake3", "extra")))
	expect(t, "signatures of the old content", len(p.offers("quake3", quake()).Signatures), 1)
}

func TestStateOfANewerReleaseIsLeftAlone(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake())
	const newer = `{"schema_version": 99, "library_id": "theirs"}`
	stored := files{"signatures.json": newer, "library.json": newer, "volumes.json": newer}
	writeFiles(t, p.State, stored)
	p.start().offers("quake3", quake())
	p.doctorSays("signatures_unreadable", "newer")
	_, err := call(p, contract.KeepSignature, p.signed("quake3"))
	if bus.CodeOf(err) != bus.Failed || !strings.Contains(err.Error(), "newer") {
		t.Errorf("signing gives %v", err)
	}
	first := p.revision().LibraryID
	if second := p.restart().revision().LibraryID; first == second || first == "theirs" {
		t.Errorf("revisions that were not stored are counted again under %s", first)
	}
	for name := range stored {
		data, _ := os.ReadFile(filepath.Join(p.State, name))
		expect(t, name, string(data), newer)
	}
}
