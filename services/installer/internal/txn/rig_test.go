package txn_test

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

const id = "quake3"

type tree = disktest.Tree

func merged(trees ...tree) tree {
	all := tree{}
	for _, t := range trees {
		maps.Copy(all, t)
	}
	return all
}

// under returns what a tree has in one folder, and nil for nothing.
func under(all tree, dir string) (part tree) {
	for name, content := range all {
		if rest, ok := strings.CutPrefix(name, dir+"/"); ok {
			if part == nil {
				part = tree{}
			}
			if rest != "" {
				part[rest] = content
			}
		}
	}
	return part
}

func without(all tree, unwanted func(name string) bool) tree {
	all = maps.Clone(all)
	maps.DeleteFunc(all, func(name, _ string) bool { return unwanted(name) })
	return all
}

func rar(files tree) string {
	var members []rartest.Member
	for _, name := range slices.Sorted(maps.Keys(files)) {
		member := rartest.Member{Name: strings.TrimSuffix(name, "/"), Data: []byte(files[name]), Modified: time.Unix(1e9, 0)}
		if strings.HasSuffix(name, "/") {
			member.Kind = rartest.Folder
		}
		members = append(members, member)
	}
	return string(rartest.Archive(members...))
}

// release is one version of the game.
type release struct {
	version string
	// shipped is what the archive holds, and files the whole package.
	shipped, files tree
}

func newRelease(version string, shipped, beside tree) release {
	return release{version, shipped, merged(tree{"version.ini": version, id + ".eti": rar(shipped)}, beside)}
}

var (
	v1 = newRelease("20240101",
		tree{"game.exe": "program 1", "keys.cfg": "default keys", "video.cfg": "video 1", "data/old.pak": "dropped in 2"},
		tree{"game_start.cmd": "start 1", "server/run.cmd": "serve 1", "tools/old.exe": "tool 1"})
	v2 = newRelease("20250202",
		tree{"game.exe": "program 2", "keys.cfg": "default keys", "video.cfg": "video 2", "data/new.pak": "new in 2"},
		tree{"game_start.cmd": "start 2", "server/run.cmd": "serve 2"})

	// played is what a player leaves in an install of v1. Of that, kept stays in v2.
	kept   = tree{"saves/slot1.sav": "level 9", "keys.cfg": "my keys"}
	played = merged(kept, tree{"video.cfg": "my video"})
	world  = tree{"server/world/map.dat": "our castle"}
)

func (r release) pin() *txn.Pin {
	m := manifest.Manifest{ID: id, Version: r.version}
	for name, content := range r.files {
		file, _ := manifest.HashFile(name, int64(len(content)), strings.NewReader(content))
		m.Files = append(m.Files, file)
	}
	m.Sort()
	return &txn.Pin{Pin: manifest.Pin{Title: "Quake III", Manifest: m}}
}

// fetch plays transfer: it writes each file to its target, and syncs nothing.
func (r release) fetch(g *txn.Game, d *txn.Download) error {
	for i, target := range d.Targets {
		if target.Path == "" {
			continue
		}
		path, content := diskio.Join(g.Dir, target.Path), r.files[d.Pin.Manifest.Files[i].Path]
		if err := disk.MkdirAll(g.FS, filepath.Dir(path)); err != nil {
			return err
		}
		file, err := g.FS.Edit(path)
		if err != nil {
			if file, err = g.FS.Create(path, 0o666); err != nil {
				return err
			}
		}
		if err = disktest.Truncate(file, int64(len(content))); err == nil {
			_, err = file.Write([]byte(content))
		}
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (r release) begin(g *txn.Game) (*txn.Download, error) {
	if err := g.MakeDir(); err != nil {
		return nil, err
	}
	d, err := g.BeginDownload(context.Background(), r.pin(), false)
	if err != nil {
		return nil, err
	}
	return d, r.fetch(g, d)
}

func (r release) download(g *txn.Game) error {
	d, err := r.begin(g)
	if err == nil {
		err = d.Commit(context.Background(), []byte(r.version))
	}
	if err != nil {
		return errors.Join(err, g.AbortDownload())
	}
	return nil
}

// interrupt leaves the download half-done, as a cancel does.
func (r release) interrupt(g *txn.Game) error {
	_, err := r.begin(g)
	return errors.Join(err, g.AbortDownload())
}

// step is something that is done to the game.
type step func(*txn.Game) error

func install(g *txn.Game) error   { return g.Install(context.Background()) }
func uninstall(g *txn.Game) error { return g.Uninstall(context.Background(), false) }
func purge(g *txn.Game) error     { return g.Uninstall(context.Background(), true) }
func remove(g *txn.Game) error    { return g.Remove(context.Background()) }
func recovery(g *txn.Game) error  { return g.Recover(context.Background()) }

// pc is a games folder on some disk.
type pc struct {
	t     *testing.T
	fsys  disk.FS
	games string
}

// newPC uses the real disk, by a path that is awkward on Windows.
func newPC(t *testing.T) pc {
	p := pc{t, disk.OS{}, filepath.Join(t.TempDir(), "LAN Spiele & Größen 100%")}
	disktest.Write(t, p.fsys, p.games, nil)
	return p
}

func memoryPC(t *testing.T, memory *disktest.Memory) pc {
	p := pc{t, memory, filepath.FromSlash("/games")}
	disktest.Write(t, p.fsys, p.games, nil)
	return p
}

func (p pc) on(fsys disk.FS) pc { return pc{p.t, fsys, p.games} }

func (p pc) failing(fault disktest.Fault) pc { return p.on(disktest.Hook(p.fsys, fault)) }

func (p pc) path(name string) string { return diskio.Join(filepath.Join(p.games, id), name) }

// try runs a step as the service does, with the game found afresh.
func (p pc) try(s step) (notes string, err error) {
	g, err := txn.Find(p.fsys, p.games, id)
	if err != nil {
		return "", err
	}
	err = s(g)
	return strings.Join(g.Notes, "\n"), err
}

// do runs steps that must succeed, and returns the last one's notes.
func (p pc) do(steps ...step) (notes string) {
	p.t.Helper()
	for i, s := range steps {
		var err error
		if notes, err = p.try(s); err != nil {
			p.t.Fatalf("step %d: %v", i+1, err)
		}
	}
	return notes
}

// fails runs a step that must fail with each of the phrases.
func (p pc) fails(s step, phrases ...string) {
	p.t.Helper()
	_ = p.failure(s, phrases...)
}

func (p pc) failure(s step, phrases ...string) error {
	p.t.Helper()
	_, err := p.try(s)
	if err == nil {
		p.t.Fatalf("succeeded; want a failure with %q", phrases)
	}
	says(p.t, err.Error(), phrases...)
	return err
}

// refuses runs a step that must be refused and change nothing.
func (p pc) refuses(s step, phrases ...string) {
	p.t.Helper()
	before := p.all()
	if err := p.failure(s, phrases...); !errors.Is(err, txn.ErrRefused) {
		p.t.Errorf("%v: not a refusal", err)
	}
	equal(p.t, "the games folder after a refusal", p.all(), before)
}

func (p pc) write(dir string, files tree) { disktest.Write(p.t, p.fsys, p.path(dir), files) }

// played makes an install of v1 with the player's files in it.
func (p pc) played() pc {
	p.t.Helper()
	p.do(v1.download, install)
	p.write("local", played)
	return p
}

func (p pc) all() tree { return disktest.Read(p.t, p.fsys, p.games) }

func (p pc) folder() tree { return under(p.all(), id) }

func isReceipt(name string) bool { return name == gamedir.ReceiptFile }

// local is the install without its receipt.
func (p pc) local() tree { return without(under(p.folder(), "local"), isReceipt) }

func packageOf(folder tree) tree {
	return without(folder, func(name string) bool {
		first, _, _ := strings.Cut(name, "/")
		return gamedir.IsReserved(first)
	})
}

// shelf is everything that is set aside, by "001-update/path".
func (p pc) shelf() tree {
	shelf := tree{}
	for name, content := range under(p.all(), ".lanspread/saves/"+id) {
		if set, rest, ok := strings.Cut(name, "/"); ok && !strings.HasPrefix(set, ".") {
			shelf[set[:len(set)-len("-2006-01-02")]+"/"+rest] = content
		}
	}
	return shelf
}

func equal(t *testing.T, what string, got, want tree) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q does not say %q", text, phrase)
		}
	}
}

// failOn fails each operation of this name on a path with this ending.
func failOn(name, ending string, err error) disktest.Fault {
	return disktest.FailIf(func(op disktest.Op) bool {
		return op.Name == name && strings.HasSuffix(filepath.ToSlash(op.Path), ending)
	}, err)
}
