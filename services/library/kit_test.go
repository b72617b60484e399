package library

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/library/internal/sqlitefile"
)

// files maps slash-separated paths to their content.
type files map[string]string

func quake() files {
	return files{"version.ini": "20240101", "quake3.eti": strings.Repeat("archive ", 30_000), "server/maps/dm1.cfg": "map", "empty.txt": ""}
}

func (f files) with(more files) files {
	all := files{}
	maps.Copy(all, f)
	maps.Copy(all, more)
	return all
}

// manifest is worked out without the library.
func (f files) manifest(id string) *manifest.Manifest {
	m := &manifest.Manifest{ID: id, Version: gamedir.ParseVersion([]byte(f["version.ini"]))}
	for _, path := range slices.Sorted(maps.Keys(f)) {
		file, _ := manifest.HashFile(path, int64(len(f[path])), strings.NewReader(f[path]))
		m.Files = append(m.Files, file)
	}
	return m
}

// pc is a library on a real bus and a real disk, with time sped up.
type pc struct {
	*servicetest.Node
	t     testing.TB
	world world
	disk  *faultyDisk
	stop  func()

	catalog *bus.Replica[contract.Entry]
	games   *bus.Replica[contract.Game]
	state   *bus.Replica[contract.LibraryStatus]
}

// newPC has a catalog with these IDs, if there are any.
func newPC(t testing.TB, ids ...string) *pc {
	t.Helper()
	if test, ok := t.(*testing.T); ok {
		test.Parallel()
	}
	return anotherPC(t, ids...)
}

func anotherPC(t testing.TB, ids ...string) *pc {
	t.Helper()
	p := &pc{Node: servicetest.New(t, nil), t: t, world: realWorld(), disk: &faultyDisk{}}
	p.world.Disk, p.world.poll, p.world.Patience = p.disk, 50*time.Millisecond, testkit.Patience
	p.world.Echo, p.world.Rest, p.world.closeWait = 30*time.Millisecond, 10*time.Millisecond, testkit.Patience
	p.catalog, p.games, p.state = contract.Catalog.Follow(p.Bus, nil), contract.Games.Follow(p.Bus, nil), contract.LibraryState.Follow(p.Bus, nil)
	if len(ids) > 0 {
		p.setCatalog(ids...)
	}
	return p
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (p *pc) start() *pc {
	p.t.Helper()
	p.stop = p.Start(contract.Library, p.world.run)
	return p
}

func (p *pc) restart() *pc {
	p.t.Helper()
	p.stop()
	return p.start()
}

func (p *pc) path(elem ...string) string { return filepath.Join(p.Games, filepath.Join(elem...)) }

func (p *pc) catalogPath() string { return p.path("eti_launcher", "update", "game.db") }

func (p *pc) indexPath() string { return p.path(gamedir.DataDir, "library.db") }

func (p *pc) setCatalog(ids ...string) {
	p.t.Helper()
	script := "CREATE TABLE games (game_id, game_title); BEGIN;"
	for _, id := range ids {
		script += "INSERT INTO games VALUES ('" + id + "', 'Title of " + id + "');"
	}
	writeDB(p.t, p.catalogPath(), script+"COMMIT")
}

// writeDB replaces a database in one step.
func writeDB(t testing.TB, path, script string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	execSQL(t, path+".new", script)
	testkit.Eventually(t, "no reader holds the old database", func() bool { return os.Rename(path+".new", path) == nil })
}

func execSQL(t testing.TB, path, script string) {
	t.Helper()
	db, err := sqlitefile.Open(path, nil)
	must(t, err)
	_, err = db.Exec("PRAGMA synchronous = off; " + script)
	must(t, err)
	must(t, db.Close())
}

func writeFiles(t testing.TB, dir string, content files) {
	t.Helper()
	for name, text := range content {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(text), 0o644))
	}
}

func (p *pc) write(folder string, content files) *pc {
	p.t.Helper()
	writeFiles(p.t, p.path(folder), content)
	return p
}

// moveIn has a whole game appear at once.
func (p *pc) moveIn(folder string, content files) {
	p.t.Helper()
	staged := filepath.Join(p.t.TempDir(), folder)
	writeFiles(p.t, staged, content)
	must(p.t, os.Rename(staged, p.path(folder)))
}

func (p *pc) eventually(what string, holds func() bool) {
	p.t.Helper()
	testkit.Eventually(p.t, what, holds)
}

// current reports whether the replicas have all that the library has published.
func (p *pc) current() bool {
	ctx, cancel := context.WithTimeout(context.Background(), pollTimeout)
	defer cancel()
	return p.state.Sync(ctx) == nil && p.catalog.Sync(ctx) == nil && p.games.Sync(ctx) == nil
}

func (p *pc) status() contract.LibraryStatus {
	p.t.Helper()
	p.eventually("the library answers", p.current)
	status, _ := p.state.Get(contract.Sole)
	return status
}

// game returns the zero Game for one that is not listed.
func (p *pc) game(id string) contract.Game {
	p.t.Helper()
	p.status()
	game, _ := p.games.Get(id)
	return game
}

func (p *pc) entry(id string) contract.Entry {
	p.t.Helper()
	p.status()
	entry, _ := p.catalog.Get(id)
	return entry
}

func (p *pc) idle() *pc {
	p.t.Helper()
	p.eventually("the library is idle", func() bool { return p.status().Activity == contract.Idle })
	return p
}

func (p *pc) await(id, what string, holds func(contract.Game) bool) (game contract.Game) {
	p.t.Helper()
	defer func() {
		if !holds(game) {
			p.t.Logf("last seen: %+v", game)
		}
	}()
	p.eventually(id+" "+what, func() bool {
		game = p.game(id)
		return holds(game)
	})
	return game
}

// offers waits until the game is offered with exactly this content.
func (p *pc) offers(id string, content files) contract.Game {
	p.t.Helper()
	hash := content.manifest(id).Hash()
	return p.await(id, "is offered whole", func(g contract.Game) bool { return g.Availability == contract.Ready && g.ManifestHash == hash })
}

func (p *pc) gone(id string) {
	p.t.Helper()
	p.await(id, "is not listed", func(g contract.Game) bool { return g.ID == "" })
}

func call[Request, Reply any](p *pc, method bus.Method[Request, Reply], request Request) (Reply, error) {
	ctx, cancel := context.WithTimeout(context.Background(), testkit.Patience)
	defer cancel()
	return method.Call(ctx, p.Bus, request)
}

// A request that meets a restart may go unanswered.
const pollTimeout = 2 * time.Second

// poll gives the zero reply for any failure.
func poll[Request, Reply any](p *pc, method bus.Method[Request, Reply], request Request) Reply {
	ctx, cancel := context.WithTimeout(context.Background(), pollTimeout)
	defer cancel()
	reply, _ := method.Call(ctx, p.Bus, request)
	return reply
}

func get[Request, Reply any](p *pc, method bus.Method[Request, Reply], request Request) Reply {
	p.t.Helper()
	reply, err := call(p, method, request)
	must(p.t, err)
	return reply
}

func (p *pc) refresh(id string) contract.Game {
	p.t.Helper()
	get(p, contract.Refresh, contract.RefreshRequest{ID: id})
	return p.game(id)
}

func (p *pc) rescan(rebuild bool) {
	p.t.Helper()
	p.eventually("a rescan is accepted", func() bool {
		_, err := call(p, contract.Rescan, contract.RescanRequest{Rebuild: rebuild})
		if bus.CodeOf(err) != contract.Busy {
			must(p.t, err)
		}
		return err == nil
	})
}

func (p *pc) revision() contract.Revision {
	p.t.Helper()
	return get(p, contract.GetShared, bus.None{}).Revision
}

func (p *pc) findings() []contract.Finding {
	return get(p, contract.Diagnose(contract.Library), bus.None{})
}

// doctorSays waits for a finding whose message has all the phrases.
func (p *pc) doctorSays(code string, phrases ...string) {
	p.t.Helper()
	p.eventually("doctor reports "+code+" with "+strings.Join(phrases, ", "), func() bool {
		return slices.ContainsFunc(poll(p, contract.Diagnose(contract.Library), bus.None{}), func(f contract.Finding) bool {
			return f.Code == code && f.Remedy != "" && !slices.ContainsFunc(phrases, func(s string) bool { return !strings.Contains(f.Message, s) })
		})
	})
}

func expectCode(t testing.TB, err error, code bus.Code) {
	t.Helper()
	if bus.CodeOf(err) != code {
		t.Fatalf("got %v (%s), want %s", err, bus.CodeOf(err), code)
	}
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %+v, want %+v", what, got, want)
	}
}

// snapshotOf describes every file and folder below dir, with its time.
func snapshotOf(t testing.TB, dir string) string {
	t.Helper()
	var text strings.Builder
	must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			text.WriteString(path + fs.FormatFileInfo(info) + info.ModTime().String() + "\n")
		}
		return err
	}))
	return text.String()
}
