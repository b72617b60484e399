package library

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

func (p *pc) quakeIsOutOfReach() {
	p.t.Helper()
	p.await("quake3", "is listed but not offered", func(g contract.Game) bool {
		return g.Downloaded && g.Availability == contract.NotAvailable && strings.Contains(g.Problem, "out of reach")
	})
}

func (p *pc) onShare() *pc {
	p.world.isNetwork = func(string) bool { return true }
	return p
}

func TestChangedGamesFolderGetsNoOldWork(t *testing.T) {
	p := newPC(t, "quake3", "old").write("quake3", quake()).write("old", quake())
	oldFolder := filepath.ToSlash(p.Games)
	stuck, release := p.block(func(op, path string) bool {
		return strings.HasPrefix(path, oldFolder) && (calling(opRead, "quake3/quake3.eti")(op, path) || calling(opList, "old/server")(op, path))
	})
	p.start().await("quake3", "is listed", func(g contract.Game) bool { return g.Downloaded })
	get(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
	p.eventually("a walk and a hash are under way", func() bool { return stuck.Load() == 2 })

	p.Games = t.TempDir()
	other := files{"version.ini": "20250101", "quake3.eti": "other"}
	p.write("quake3", other).setCatalog("quake3", "old", "marker")
	must(t, p.Settings.Update(map[string]any{"games": p.Games}))
	expect(t, "folder", p.offers("quake3", other).Dir, p.path("quake3"))
	release()
	p.drainEvents() // The new folder is watched.
	p.offers("quake3", other)
	p.idle().stop()
	if dump := dumpIndex(t, p.indexPath()); strings.Contains(dump, `"old"`) || strings.Contains(dump, "dm1.cfg") {
		t.Errorf("the new index has old rows:\n%s", dump)
	}
}

func TestSameGamesInAnotherFolderAreNoNewsForPeers(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake()).start()
	p.offers("quake3", quake())
	revision := p.idle().revision()
	p.stop()
	must(t, os.Rename(p.Games, p.Games+" #2 100%"))
	p.Games += " #2 100%"
	must(t, p.Settings.Update(map[string]any{"games": p.Games}))
	expect(t, "folder", p.start().idle().game("quake3").Dir, p.path("quake3"))
	expect(t, "revision", p.revision(), revision)
}

func TestGameMissingFromAShareKeepsItsRows(t *testing.T) {
	p := newPC(t, "quake3").onShare().write("quake3", quake()).start()
	p.offers("quake3", quake())
	if _, err := os.Stat(p.indexPath()); err == nil {
		t.Error("the index is on the share")
	}
	aside := filepath.Join(t.TempDir(), "quake3")
	must(t, os.Rename(p.idle().path("quake3"), aside))
	p.quakeIsOutOfReach()
	p.restart().quakeIsOutOfReach()
	reads := p.disk.count(opOpen, "quake3.eti")
	must(t, os.Rename(aside, p.path("quake3")))
	p.offers("quake3", quake())
	expect(t, "reads of the archive", reads.Load(), 0)

	must(t, os.RemoveAll(p.path("quake3")))
	p.quakeIsOutOfReach()
	p.rescan(true)
	p.gone("quake3")
}

func TestShareThatFailsOrHangsKeepsItsRowsAndBlocksNothing(t *testing.T) {
	for name, fail := range map[string]func(*pc) (mend func()){
		"fails": func(p *pc) func() {
			p.disk.before(func(string, string) error { return errors.New("host is down") })
			return func() {}
		},
		"hangs": func(p *pc) func() {
			_, release := p.block(func(string, string) bool { return true })
			return release
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPC(t, "quake3").onShare().write("quake3", quake())
			p.world.Patience = 2 * time.Second
			p.start().offers("quake3", quake())
			mend := fail(p.idle())
			p.quakeIsOutOfReach()
			p.doctorSays("games_folder_away", p.Games)
			p.restart().quakeIsOutOfReach()
			expect(t, "title", get(p, contract.GetDetails, contract.GameRef{ID: "quake3"}).Title, "Title of quake3")
			_, err := call(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
			expectCode(t, err, contract.Refused)

			reads := p.disk.count(opOpen, "quake3.eti")
			mend()
			p.offers("quake3", quake())
			expect(t, "reads of the archive", reads.Load(), 0)
		})
	}
}

func TestOneHungGameHoldsUpNoOther(t *testing.T) {
	for _, op := range []string{opList, opRead} {
		t.Run(op, func(t *testing.T) {
			p := newPC(t, "hung", "quake3").write("hung", gameOf("hung", 1)).write("quake3", quake())
			p.world.Patience = time.Second
			must(t, p.Settings.Update(map[string]any{"library.hash_workers": 1}))
			calls, release := p.block(func(seen, path string) bool {
				return seen == op && (strings.HasSuffix(path, "/hung") || strings.HasSuffix(path, "hung.eti"))
			})
			p.start().offers("quake3", quake())
			p.doctorSays(map[string]string{opList: "game_unreadable", opRead: "package_unusable"}[op], "hung", "does not answer")
			p.rescan(false)
			expect(t, "calls left hanging", calls.Load(), 1)
			release()
			p.offers("hung", gameOf("hung", 1))
		})
	}
}

func TestLinkToAnUnpluggedDriveKeepsItsRows(t *testing.T) {
	needCaseAndLinks(t)
	p := newPC(t, "quake3")
	drive := filepath.Join(t.TempDir(), "drive")
	writeFiles(t, drive, quake())
	must(t, os.Symlink(drive, p.path("quake3")))
	p.start().offers("quake3", quake())
	must(t, os.Rename(drive, drive+".out"))
	p.quakeIsOutOfReach()
	reads := p.disk.count(opOpen, "quake3.eti")
	must(t, os.Rename(drive+".out", drive))
	p.offers("quake3", quake())
	expect(t, "reads of the archive", reads.Load(), 0)
}

func TestGamesFolderMissingFromALocalDiskIsMadeAnew(t *testing.T) {
	needCaseAndLinks(t)
	p := newPC(t)
	must(t, os.Remove(p.Games))
	p.start().setCatalog("quake3")
	p.write("quake3", quake()).offers("quake3", quake())
	must(t, os.Rename(p.Games, p.Games+".old"))
	p.gone("quake3")
	p.eventually("there is a new index", func() bool {
		_, err := os.Stat(p.indexPath())
		return err == nil
	})
}

func TestSecondLibraryOnOneFolderIsRefused(t *testing.T) {
	p := newPC(t).start()
	second := anotherPC(t)
	must(t, second.Settings.Update(map[string]any{"games": p.Games}))
	if err := Run(context.Background(), second.Env); !errors.Is(err, gamedir.ErrInUse) {
		t.Fatalf("got %v", err)
	}
}

func TestUnusableIndexIsRebuiltAndNothingElseIsLost(t *testing.T) {
	edit := func(change func([]byte) []byte) func(*testing.T, string) {
		return func(t *testing.T, path string) {
			data, err := os.ReadFile(path)
			must(t, err)
			must(t, os.WriteFile(path, change(data), 0o644))
		}
	}
	for name, spoil := range map[string]func(t *testing.T, path string){
		"deleted":       func(t *testing.T, path string) { must(t, os.Remove(path)) },
		"no database":   edit(func([]byte) []byte { return bytes.Repeat([]byte("junk"), 4096) }),
		"cut short":     edit(func(data []byte) []byte { return data[:len(data)/2] }),
		"pages zeroed":  edit(func(data []byte) []byte { return append(data[:4*4096:4*4096], make([]byte, len(data)-4*4096)...) }),
		"newer release": func(t *testing.T, path string) { execSQL(t, path, "PRAGMA user_version = 99") },
		"a table lost":  func(t *testing.T, path string) { execSQL(t, path, "DROP TABLE hashes") },
		"a hash flipped": func(t *testing.T, path string) {
			execSQL(t, path, "UPDATE hashes SET chunks = zeroblob(length(chunks))")
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPC(t).write("mine", quake())
			p.pin("mine", quake(), func(pin *pinFile) { pin.Title, pin.Added = "My Game", true })
			p.start().offers("mine", quake())
			p.sign("mine")
			revision := p.idle().revision()
			p.stop()
			folder := snapshotOf(t, p.path("mine"))
			spoil(t, p.indexPath())

			want := quake().manifest("mine").Hash()
			p.start().eventually("the manifest is served again", func() bool {
				found := poll(p, contract.GetPackage, contract.GameRef{ID: "mine"})
				if found.Manifest != nil {
					expect(t, "manifest", found.Manifest.Hash(), want)
				}
				return found.Manifest != nil
			})
			game := p.offers("mine", quake())
			expect(t, "title", game.Title, "My Game")
			expect(t, "signatures", len(game.Signatures), 1)
			if now := p.idle().revision(); now.LibraryID != revision.LibraryID || now.Rev < revision.Rev || now.Digest != revision.Digest {
				t.Errorf("the revision went from %+v to %+v", revision, now)
			}
			expect(t, "the game's folder", snapshotOf(t, p.path("mine")), folder)
		})
	}
}
