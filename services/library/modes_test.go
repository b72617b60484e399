package library

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

// blind takes the watcher and the repeated walks away.
func (p *pc) blind() *pc {
	p.world.NewWatcher = func() (*fsnotify.Watcher, error) { return nil, errors.New("too many open files") }
	p.world.Echo = time.Hour
	return p
}

// rewriteUnseen changes a file's content, and neither its size nor its time.
func rewriteUnseen(t *testing.T, path, content string) {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	must(t, os.WriteFile(path, []byte(content), 0o644))
	must(t, os.Chtimes(path, info.ModTime(), info.ModTime()))
}

func TestFirstScanOffersThePackageAndNothingElse(t *testing.T) {
	p := newPC(t, "quake3", "absent").write("quake3", quake().with(files{
		"server_start.cmd": "", "local/save.dat": "mine", "local/" + gamedir.ReceiptFile: `{"version": "20230101"}`,
		".local.backup/old": "x", ".local.installing/new": "x", ".version.ini.tmp": "x", ".lanspread.json": "{}",
	}))
	before := snapshotOf(t, p.path("quake3"))
	content := quake().with(files{"server_start.cmd": ""})
	want := content.manifest("quake3")
	game := p.start().offers("quake3", content)

	summary := contract.Summary{
		ID: "quake3", Title: "Title of quake3", Version: "20240101", Size: want.Size(),
		Downloaded: true, Installed: true, Availability: contract.Ready, ManifestHash: want.Hash(),
	}
	if whole := (contract.Game{Summary: summary, Dir: p.path("quake3"), InstalledVersion: "20230101", HasServer: true}); !reflect.DeepEqual(game, whole) {
		t.Errorf("got %+v, want %+v", game, whole)
	}
	shared := get(p.idle(), contract.GetShared, bus.None{})
	if !reflect.DeepEqual(shared.Games, []contract.Summary{summary}) || shared.Revision != p.status().Revision {
		t.Errorf("peers get %+v", shared)
	}
	found := get(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
	if !reflect.DeepEqual(found.Manifest, want) || found.Manifest.Check() != nil {
		t.Errorf("got the manifest %+v", found.Manifest)
	}
	for i, file := range want.Files {
		info, err := os.Stat(p.path("quake3", file.Path))
		must(t, err)
		expect(t, file.Path, found.Stamps[i], contract.Stamp{Size: file.Size, ModTime: info.ModTime().UnixNano()})
	}
	_, err := call(p, contract.GetPackage, contract.GameRef{ID: "absent"})
	expectCode(t, err, contract.NotFound)
	_, err = call(p, contract.GetPackage, contract.GameRef{ID: "../quake3"})
	expectCode(t, err, contract.UnknownGame)
	_, err = call(p, contract.Refresh, contract.RefreshRequest{ID: "../quake3"})
	expectCode(t, err, contract.Invalid)
	expect(t, "findings", len(p.findings()), 0)
	expect(t, "the game's folder", snapshotOf(t, p.path("quake3")), before)
}

func TestCleanStartShowsTheIndexAtOnceAndWritesNothing(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.offers("quake3", quake())
	revision := p.idle().revision()
	p.stop()
	before, err := os.ReadFile(p.indexPath())
	must(t, err)

	walks, release := p.block(calling(opList, "quake3/server/maps"))
	p.start().offers("quake3", quake())
	p.eventually("the start-up walk goes all the way down", func() bool { return walks.Load() > 0 })
	expect(t, "activity", p.status().Activity, contract.Scanning)
	reads := p.disk.count(opOpen, "quake3.eti")
	release()
	expect(t, "revision", p.idle().revision(), revision)
	p.stop()
	after, err := os.ReadFile(p.indexPath())
	must(t, err)
	expect(t, "the index is untouched", bytes.Equal(before, after), true)
	expect(t, "reads of the archive", reads.Load(), 0)
}

func TestStartFindsADeepChangeAndHashesOnlyThat(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.offers("quake3", quake())
	p.stop()
	change := files{"server/maps/dm1.cfg": "another map"}
	reads := p.disk.count(opOpen, "quake3.eti")
	p.write("quake3", change).start().offers("quake3", quake().with(change))
	expect(t, "reads of the archive", reads.Load(), 0)
}

func TestRescanKeepsHashesAndRebuildDoesNot(t *testing.T) {
	p := newPC(t, "quake3").blind().write("quake3", quake()).start()
	p.offers("quake3", quake())
	revision := p.idle().revision()
	rewriteUnseen(t, p.path("quake3", "server/maps/dm1.cfg"), "MAP")
	p.rescan(false)
	expect(t, "revision after a rescan", p.idle().revision(), revision)
	p.rescan(true)
	p.offers("quake3", quake().with(files{"server/maps/dm1.cfg": "MAP"}))
}

func TestWalkThatFailsPartWayChangesNothing(t *testing.T) {
	for _, op := range []string{opList, opStat} {
		t.Run(op, func(t *testing.T) {
			p := newPC(t, "quake3").write("quake3", quake()).start()
			before := p.offers("quake3", quake())
			revision := p.idle().revision()
			p.disk.before(func(seen, path string) error {
				if seen == op && strings.Contains(path, "server/maps") {
					return errors.New("input/output error")
				}
				return nil
			})
			p.write("quake3", files{"new.txt": "new"})
			_, err := call(p, contract.Refresh, contract.RefreshRequest{ID: "quake3"})
			expectCode(t, err, bus.Failed)
			p.rescan(true)
			p.doctorSays("game_unreadable", "quake3", "input/output error")
			expect(t, "revision", p.revision(), revision)
			expect(t, "manifest", get(p, contract.GetPackage, contract.GameRef{ID: "quake3"}).Manifest.Hash(), before.ManifestHash)

			p.disk.heal()
			p.offers("quake3", quake().with(files{"new.txt": "new"}))
		})
	}
}

func TestFallbackScanAloneFindsChanges(t *testing.T) {
	p := newPC(t, "quake3").blind()
	p.world.Fallback = 20 * time.Millisecond
	p.start().idle().doctorSays("not_watching", "too many open files")
	p.moveIn("quake3", quake())
	p.offers("quake3", quake())
	p.write("quake3", files{"quake3.eti": "newer", "server/new.cfg": "new"})
	p.offers("quake3", quake().with(files{"quake3.eti": "newer", "server/new.cfg": "new"}))
	must(t, os.Mkdir(p.path("quake3", "local"), 0o755))
	p.await("quake3", "is installed", func(g contract.Game) bool { return g.Installed })
	must(t, os.RemoveAll(p.path("quake3")))
	p.gone("quake3")
}

func TestFallbackScanOfAHundredGamesWalksNone(t *testing.T) {
	p := newPC(t).blind()
	p.world.Fallback = 200 * time.Millisecond
	var ids []string
	for i := range 100 {
		ids = append(ids, fmt.Sprintf("game%d", i))
		p.write(ids[i], files{"data/a": "", "local/b": ""})
	}
	p.setCatalog(ids...)
	p.start().await("game99", "is listed", func(g contract.Game) bool { return g.Installed })
	revision := p.idle().revision()
	expect(t, "games", len(p.games.Rows()), 100)
	var glances, deeper atomic.Int64
	p.disk.before(func(op, path string) error {
		if op == opList && strings.HasSuffix(path, "/game99") {
			glances.Add(1)
		} else if op == opOpen || op == opList && strings.HasSuffix(path, "/data") {
			deeper.Add(1)
		}
		return nil
	})
	p.eventually("a whole fallback scan has run", func() bool { return glances.Load() >= 2 })
	expect(t, "calls below the first level", deeper.Load(), 0)
	expect(t, "revision", p.revision(), revision)
}

func TestDownloadedAndInstalledAreIndependent(t *testing.T) {
	p := newPC(t, "quake3").blind().start()
	type state struct {
		listed, downloaded, installed bool
		availability                  contract.Availability
		version                       string
	}
	step := func(what string, want state) {
		t.Helper()
		g := p.refresh("quake3")
		expect(t, what, state{g.ID != "", g.Downloaded, g.Installed, g.Availability, g.Version}, want)
	}
	p.write("quake3", files{"readme.txt": "", "local": "a file", "sub/version.ini": "20240101", "version.ini/x": ""})
	step("no sign of a game", state{})
	p.write("quake3", files{"quake3.eti": "archive"})
	step("an archive alone", state{true, false, false, contract.NotAvailable, ""})
	must(t, os.RemoveAll(p.path("quake3")))
	p.write("quake3", files{"local/game.exe": "x"})
	step("installed only", state{true, false, true, contract.LocalOnly, ""})
	p.write("quake3", files{"version.ini": "20240101"})
	step("version.ini copied in", state{true, true, true, contract.Ready, "20240101"})
	must(t, os.RemoveAll(p.path("quake3", "local")))
	step("downloaded only", state{true, true, false, contract.Ready, "20240101"})
}

func TestFolderOutsideTheCatalogIsInvisibleUntilItEnters(t *testing.T) {
	p := newPC(t, "other").start().idle()
	revision := p.revision()
	p.disk.before(func(op, path string) error {
		if calling(opList, "/private")(op, path) {
			return os.ErrPermission
		}
		return nil
	})
	p.moveIn("private", quake())
	p.doctorSays("ignored_folder", `"private"`, "no catalog")
	p.moveIn("quake3", quake())
	p.moveIn("My Photos", files{"version.ini": "20240101"})
	p.doctorSays("ignored_folder", `"quake3"`, "no catalog")
	p.doctorSays("ignored_folder", `"My Photos"`, "not a game ID")
	expect(t, "listed", p.refresh("quake3").ID, "")
	expect(t, "revision", p.revision(), revision)
	_, err := call(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
	expectCode(t, err, contract.UnknownGame)
	p.stop()
	expect(t, "the index", dumpIndex(t, p.indexPath()), "")

	p.start().idle().setCatalog("quake3")
	p.offers("quake3", quake())
	p.setCatalog("other")
	p.gone("quake3")
}
