package library

import (
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// installer plays the owner of the operation table.
func (p *pc) installer(rows map[string]contract.Operation) *bus.Owner[contract.Operation] {
	return contract.Operations.Own(p.Bus, rows)
}

func operation(phase contract.Phase) contract.Operation {
	return contract.Operation{Ticket: "t", ID: "quake3", Phase: phase}
}

// watchedDirs keeps a library's notifier in sight.
func (p *pc) watchedDirs() func() []string {
	var notifier atomic.Pointer[fsnotify.Watcher]
	p.world.NewWatcher = func() (*fsnotify.Watcher, error) {
		w, err := fsnotify.NewWatcher()
		notifier.Store(w)
		return w, err
	}
	return func() []string { return notifier.Load().WatchList() }
}

// drainEvents returns once every earlier event has been heard, since they come in order.
func (p *pc) drainEvents() {
	p.t.Helper()
	content := files{"version.ini": time.Now().String()}
	p.write("marker", content).offers("marker", content)
}

func TestGamesComeMoveAndGoWithNoRescan(t *testing.T) {
	p := newPC(t, "quake3", "ut99").start().idle()
	p.moveIn("quake3", quake())
	p.offers("quake3", quake())
	p.idle()
	must(t, os.Rename(p.path("quake3"), p.path("ut99")))
	p.offers("ut99", quake())
	p.gone("quake3")
	p.write("ut99", files{"version.ini": "20250101"}).offers("ut99", quake().with(files{"version.ini": "20250101"}))
	must(t, os.Mkdir(p.path("ut99", "local"), 0o755))
	must(t, os.Remove(p.path("ut99", "version.ini")))
	p.await("ut99", "is local only", func(g contract.Game) bool { return g.Installed && g.Availability == contract.LocalOnly })
	must(t, os.RemoveAll(p.path("ut99")))
	p.gone("ut99")
}

func TestWatcherStaysOnTheFirstLevel(t *testing.T) {
	p := newPC(t, "quake3", "marker").write("quake3", quake().with(files{"local/save": "1", ".local.backup/save": "1"}))
	watched := p.watchedDirs()
	var inside atomic.Int64
	p.disk.before(func(_, path string) error {
		if strings.Contains(path, "/local") || strings.Contains(path, "/.local") {
			inside.Add(1)
		}
		return nil
	})
	p.start().offers("quake3", quake())
	p.drainEvents()
	for _, dir := range watched() {
		if dir != p.Games && dir != p.path("quake3") && dir != p.path("marker") {
			t.Errorf("%s is watched", dir)
		}
	}
	expect(t, "watches", len(watched()), 3)
	expect(t, "calls inside local/", inside.Load(), 0)
}

func TestBurstOfEventsCostsTwoWalks(t *testing.T) {
	p := newPC(t, "quake3", "marker").write("quake3", quake())
	p.world.Echo = time.Hour
	p.start().offers("quake3", quake())
	walks, release := p.idle().block(calling(opList, "/quake3"))
	content := quake()
	for i := range 100 {
		content["file"+strconv.Itoa(i)] = "x"
		p.write("quake3", files{"file" + strconv.Itoa(i): "x"})
	}
	p.drainEvents()
	p.eventually("the first event has started a walk", func() bool { return walks.Load() == 1 })
	release()
	p.offers("quake3", content)
	p.idle().stop()
	expect(t, "walks", walks.Load(), 2)
}

func TestEventsAreDroppedDuringAnOperationAndMadeUpFor(t *testing.T) {
	p := newPC(t, "quake3", "marker").write("quake3", quake())
	watched := p.watchedDirs()
	table := p.installer(nil)
	before := p.start().offers("quake3", quake())
	table.Put("quake3", operation(contract.Downloading))
	p.eventually("the game's watch has ended", func() bool { return len(watched()) == 1 })
	must(t, os.Rename(p.path("quake3", "version.ini"), p.path("quake3", ".version.ini.discarded")))
	p.write("quake3", files{"quake3.eti": "half"}).drainEvents()
	revision := p.idle().revision()
	walks := p.disk.count(opList, "/quake3")
	p.rescan(true)
	expect(t, "the summary's hash", p.refresh("quake3").ManifestHash, before.ManifestHash)
	expect(t, "walks", walks.Load(), 0)
	expect(t, "revisions of other games only", p.idle().revision().Digest, revision.Digest)
	expect(t, "the summary's hash after a restart", p.restart().idle().game("quake3").ManifestHash, before.ManifestHash)

	update := files{"quake3.eti": "whole", "version.ini": "20250101"}
	p.write("quake3", update)
	table.Delete("quake3")
	p.offers("quake3", quake().with(update))
	update["watched.txt"] = "again"
	p.write("quake3", files{"watched.txt": "again"}).offers("quake3", quake().with(update))
}

func TestQueuedOperationHoldsNothing(t *testing.T) {
	p := newPC(t, "quake3")
	p.installer(map[string]contract.Operation{"quake3": operation(contract.Queued)})
	p.start().write("quake3", quake()).offers("quake3", quake())
}

func TestWalkOvertakenByAnOperationIsDiscarded(t *testing.T) {
	p := newPC(t, "quake3").blind().write("quake3", quake())
	table := p.installer(nil)
	p.start().offers("quake3", quake())
	revision := p.idle().revision()
	walks, release := p.block(calling(opList, "/quake3"))
	done := make(chan error)
	go func() {
		_, err := call(p, contract.Refresh, contract.RefreshRequest{ID: "quake3"})
		done <- err
	}()
	p.eventually("the walk has begun", func() bool { return walks.Load() == 1 })
	table.Put("quake3", operation(contract.Downloading))
	must(t, os.Remove(p.path("quake3", "version.ini")))
	release()
	must(t, <-done)
	expect(t, "revision", p.revision(), revision)
}

func TestSettledRefreshAdoptsVerifiedHashesUnread(t *testing.T) {
	p := newPC(t, "quake3")
	p.installer(map[string]contract.Operation{"quake3": operation(contract.Installing)})
	p.start().idle().write("quake3", quake())
	verified := &contract.Package{Manifest: quake().manifest("quake3")}
	for _, file := range verified.Manifest.Files {
		info, err := os.Stat(p.path("quake3", file.Path))
		must(t, err)
		verified.Stamps = append(verified.Stamps, contract.Stamp{Size: info.Size(), ModTime: info.ModTime().UnixNano()})
	}
	reads := p.disk.count(opOpen, "quake3.eti")
	settled := contract.RefreshRequest{ID: "quake3", Settled: true, Verified: verified}
	get(p, contract.Refresh, settled)
	expect(t, "the hash when Refresh returns", p.game("quake3").ManifestHash, verified.Manifest.Hash())

	// A file that has lost its stamp is not taken on trust.
	change := files{"server/maps/dm1.cfg": "changed"}
	get(p.write("quake3", change), contract.Refresh, settled)
	found := get(p.idle(), contract.GetPackage, contract.GameRef{ID: "quake3"})
	expect(t, "manifest", found.Manifest.Hash(), quake().with(change).manifest("quake3").Hash())
	expect(t, "reads of the archive", reads.Load(), 0)
}
