package library

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
)

const chunk = 64 << 10

func gameOf(id string, chunks int) files {
	content := make([]byte, chunks*chunk)
	for i := range chunks {
		content[i*chunk] = byte(i)
	}
	return files{"version.ini": "20240101", id + ".eti": string(content)}
}

// slowReads has each chunk of an archive take a while, and lists whose they were.
func (p *pc) slowReads(each time.Duration) func() []string {
	var mu sync.Mutex
	var order []string
	p.disk.before(func(op, path string) error {
		if op == opRead && strings.HasSuffix(path, ".eti") {
			mu.Lock()
			order = append(order, path[strings.LastIndex(path, "/")+1:])
			mu.Unlock()
			time.Sleep(each)
		}
		return nil
	})
	return func() []string {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(order)
	}
}

func TestGameIsListedWhileHashingHoldsTheActivitySlot(t *testing.T) {
	game := gameOf("quake3", 10)
	p := newPC(t, "quake3").write("quake3", game)
	var reads atomic.Int64
	_, release := p.block(func(op, path string) bool { return calling(opRead, ".eti")(op, path) && reads.Add(1) > 4 })
	want := contract.Progress{Done: 4 * chunk, Total: game.manifest("quake3").Size()}
	p.start().eventually("progress shows four chunks", func() bool { return p.status().Progress == want })
	expect(t, "activity", p.status().Activity, contract.Hashing)
	listed := p.game("quake3")
	expect(t, "availability", listed.Availability, contract.Ready)
	expect(t, "hash", listed.ManifestHash, "")
	found := get(p, contract.GetPackage, contract.GameRef{ID: "quake3"})
	expect(t, "manifest", found.Manifest, nil)
	expect(t, "a peer's view of the progress", found.Hashing, want)
	_, err := call(p, contract.Rescan, contract.RescanRequest{})
	expectCode(t, err, contract.Busy)
	_, err = call(p, contract.KeepSignature, contract.SignedGame{ID: "quake3", Signature: manifest.Signature{}})
	expectCode(t, err, contract.Preparing)
	get(p, contract.Refresh, contract.RefreshRequest{ID: "quake3", Settled: true}) // An install is not blocked.
	release()
	p.offers("quake3", game)
	p.idle()
}

func TestHashingResumesWithinAFile(t *testing.T) {
	const chunks = 100
	game := gameOf("quake3", chunks)
	p := newPC(t, "quake3").write("quake3", game)
	// The file is opened again once a first part is stored. Nothing more is, as after a crash.
	var opens, reads atomic.Int64
	stuck, _ := p.block(func(op, path string) bool {
		if calling(opRead, ".eti")(op, path) {
			reads.Add(1)
			time.Sleep(50 * time.Millisecond)
		}
		return calling(opOpen, ".eti")(op, path) && opens.Add(1) == 2
	})
	p.start().eventually("a part is stored", func() bool { return stuck.Load() == 1 })
	p.stop()
	after := p.disk.count(opRead, ".eti")
	p.start().offers("quake3", game)
	expect(t, "chunks read in both lives", reads.Load()+after.Load(), chunks)
}

func TestAskedGameGoesFirst(t *testing.T) {
	p := newPC(t, "small", "large").write("small", gameOf("small", 100)).write("large", gameOf("large", 101))
	must(t, p.Settings.Update(map[string]any{"library.hash_workers": 1}))
	begun, release := p.block(calling(opRead, "small.eti"))
	p.start().eventually("hashing has begun", func() bool { return begun.Load() == 1 })
	get(p, contract.GetPackage, contract.GameRef{ID: "large"})
	read := p.slowReads(0)
	release()
	p.offers("small", gameOf("small", 100))
	order := slices.Compact(read())
	expect(t, "order of reading", strings.Join(order, " "), "large.eti small.eti")
}

func TestWorkersFollowTheirSettingAndGiveWayToTransfers(t *testing.T) {
	ids := []string{"a", "b", "c", "d", "e"}
	p := newPC(t, append(ids, "quake3")...)
	for _, id := range ids {
		must(t, os.Truncate(p.write(id, gameOf(id, 0)).path(id, id+".eti"), 2000*chunk))
	}
	// Each read waits for its own release, so the reads in hand count the workers.
	arrivals, freed := make(chan chan struct{}, 16), make(chan struct{})
	free := sync.OnceFunc(func() { p.disk.heal(); close(freed) })
	defer free()
	p.disk.before(func(op, path string) error {
		if calling(opRead, ".eti")(op, path) {
			release := make(chan struct{})
			arrivals <- release
			select {
			case <-release:
			case <-freed:
			}
		}
		return nil
	})
	// One worker too many would come within quiet, which is twice the longest rest.
	const quiet = 500 * time.Millisecond
	var held []chan struct{}
	settles := func(workers int) {
		t.Helper()
		p.eventually("exactly that many reads are in hand", func() bool {
			for {
				if len(held) > workers {
					close(held[0])
					held = held[1:]
					return false
				}
				select {
				case read := <-arrivals:
					held = append(held, read)
				case <-time.After(quiet):
					return len(held) == workers
				}
			}
		})
	}
	uploads := contract.Uploads.Own(p.Bus, nil)
	p.start()
	settles(2)
	must(t, p.Settings.Update(map[string]any{"library.hash_workers": 4}))
	settles(4)
	uploads.Put("x", contract.Upload{ID: "x"})
	settles(1)
	free()
	// It still ends, or a busy seed would never offer a new game.
	p.moveIn("quake3", quake())
	p.offers("quake3", quake())
}

func TestFileThatChangesWhileItIsHashedIsHashedAgain(t *testing.T) {
	game := gameOf("quake3", 3)
	p := newPC(t, "quake3").blind().write("quake3", game)
	var reads atomic.Int64
	waiting, release := p.block(func(op, path string) bool { return calling(opRead, ".eti")(op, path) && reads.Add(1) == 3 })
	p.start().eventually("two chunks are read", func() bool { return waiting.Load() == 1 })
	game["quake3.eti"] = "X" + game["quake3.eti"][1:]
	p.write("quake3", files{"quake3.eti": game["quake3.eti"]})
	release()
	first := p.await("quake3", "has a hash", func(g contract.Game) bool { return g.ManifestHash != "" })
	expect(t, "the first hash ever offered", first.ManifestHash, game.manifest("quake3").Hash())
}

func TestUnreadableFileIsNamedAndTriedAgain(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", quake())
	p.disk.before(func(op, path string) error {
		if calling(opOpen, ".eti")(op, path) {
			return &os.PathError{Op: "open", Path: path, Err: errors.New("used by another process")}
		}
		return nil
	})
	p.start().doctorSays("package_unusable", "quake3.eti", "used by another process")
	p.await("quake3", "is not offered", func(g contract.Game) bool { return g.Availability == contract.NotAvailable })
	p.idle().disk.heal()
	p.offers("quake3", quake())
}

func TestDownloadOverAGameEndsItsHashing(t *testing.T) {
	p := newPC(t, "quake3").write("quake3", gameOf("quake3", 200))
	table := p.installer(nil)
	read := p.slowReads(50 * time.Millisecond)
	p.start().eventually("hashing has begun", func() bool { return len(read()) > 0 })
	table.Put("quake3", operation(contract.Downloading))
	expect(t, "hash", p.idle().game("quake3").ManifestHash, "")
	expect(t, "hashing was cut short", len(read()) < 200, true)
	p.disk.heal()
	table.Delete("quake3")
	p.offers("quake3", gameOf("quake3", 200))
}
