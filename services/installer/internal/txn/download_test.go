package txn_test

import (
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

func TestVersionFileComesLastByARename(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	several := newRelease(v1.version, v1.shipped, tree{"maps.eti": rar(tree{"map": "extra"}), "docs/version.ini": "not the sentinel"})
	ops, err := trace(p, several.download)
	if err != nil {
		t.Fatal(err)
	}
	ops = slices.DeleteFunc(ops, func(op disktest.Op) bool {
		return !op.Changes() || op.Name == "SyncDir" || op.Path == p.path(gamedir.VersionDiscarded)
	})
	last := ops[len(ops)-1]
	if last.Name != "Rename" || last.Path != p.path(gamedir.VersionTemp) || last.To != p.path("version.ini") {
		t.Errorf("the last change is %+v", last)
	}
	if slices.ContainsFunc(ops, func(op disktest.Op) bool { return op.Path == p.path("version.ini") }) {
		t.Error("version.ini was written in place")
	}
	equal(t, "the package", packageOf(p.folder()), several.files)
	p.do(install)
	equal(t, "the install", p.local(), merged(v1.shipped, tree{"map": "extra"}))
}

func TestADownloadOverAPackage(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.do(newRelease(v1.version, v1.shipped, merged(v1.files, tree{"maps.eti": "extra"})).download)
	leftovers := tree{".sync/ID": "Resilio", "server/Thumbs.db": "Explorer"}
	p.write("", merged(world, leftovers, tree{"server/run.cmd": "my options", "mario.z64": "no volume"}))
	notes := p.do(func(g *txn.Game) error {
		d, err := v2.begin(g)
		if err != nil {
			return err
		}
		if folder := p.folder(); folder[gamedir.VersionDiscarded] != v1.version || folder["version.ini"] != "" || folder["game_start.cmd"] != "start 1" {
			t.Errorf("before the commit, the folder is %q", folder)
		}
		return d.Commit(t.Context(), []byte(v2.version))
	})
	says(t, notes, "server/world/map.dat", "001-package")
	equal(t, "the package", packageOf(p.folder()), merged(v2.files, leftovers))
	equal(t, "the shelf", under(p.shelf(), "001-package"), merged(world, tree{"server/run.cmd": "my options", "mario.z64": "no volume"}))
	expectTidy(p)
}

func TestAnInterruptedDownloadKeepsItsPayloadAndNoVersion(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.do(v1.download, v2.interrupt)
	want := merged(v1.files, tree{id + ".eti": v2.files[id+".eti"]})
	delete(want, "version.ini")
	equal(t, "the package", packageOf(p.folder()), want)
	expectTidy(p)

	// The next request may be for other content, with a file where a folder was.
	third := newRelease("20260303", v2.shipped, tree{"server": "a file"})
	p.do(third.download)
	equal(t, "the package", packageOf(p.folder()), third.files)
	equal(t, "the shelf", p.shelf(), nil)
}

func TestCommitChecksWhatArrived(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	commit := func(version string, lost string) step {
		return func(g *txn.Game) error {
			d, err := v1.begin(g)
			if err != nil {
				return err
			}
			_ = p.fsys.Remove(p.path(".lanspread_incoming/" + lost))
			return d.Commit(t.Context(), []byte(version))
		}
	}
	p.fails(commit("20240102", "nothing"), "version.ini")
	p.fails(commit(v1.version, "tools/old.exe"), "tools/old.exe", "virus scanner")
}

func TestDownloadRefusals(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.write("", tree{"thesis.doc": "mine", "Thumbs.db": ""})
	p.refuses(v1.download, "thesis.doc", "no game")

	p = newPC(t)
	p.do(v1.download)
	p.refuses(release{version: v2.version, files: tree{"version.ini": v2.version}}.download, "no archive")
}

func TestAnArchiveIsNeverWrittenThroughALink(t *testing.T) {
	t.Parallel()
	p := memoryPC(t, disktest.NewMemory())
	p.write("", tree{"version.ini": v1.version, id + ".eti": "-> ../master.eti", "../master.eti": "the master copy"})
	p.do(v2.download)
	if got := p.all()["master.eti"]; got != "the master copy" {
		t.Errorf("the link's target now holds %q", got)
	}
	equal(t, "the package", packageOf(p.folder()), v2.files)
}

func TestReadOnlyPackageFilesAreReplaced(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.do(v1.download)
	for _, name := range []string{id + ".eti", "game_start.cmd", "version.ini", "tools/old.exe"} {
		if err := p.fsys.Chmod(p.path(name), 0o444); err != nil {
			t.Fatal(err)
		}
	}
	p.do(v2.download)
	equal(t, "the package", packageOf(p.folder()), v2.files)
}

func TestWrongFiles(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.write("", tree{"Version.INI": v1.version, "QUAKE3.ETI": v1.files[id+".eti"], "game_start.cmd": "start X", "server/run.cmd": "serve 1 and more", "extra": "is no fault"})
	p.do(func(g *txn.Game) error {
		wrong, err := g.WrongFiles(t.Context(), &v1.pin().Manifest)
		if got := strings.Join(wrong, " "); got != "game_start.cmd server/run.cmd tools/old.exe" {
			t.Errorf("wrong are: %s", got)
		}
		return err
	})
}

func TestRemove(t *testing.T) {
	t.Parallel()
	removeAll := func(g *txn.Game) error { defer g.RemoveIfEmpty(); return remove(g) }
	t.Run("sets a world aside", func(t *testing.T) {
		p := newPC(t).played()
		p.write("", world)
		p.refuses(remove, "uninstall it first")
		says(t, p.do(purge, removeAll), "server/world/map.dat")
		equal(t, "the game's folder", p.folder(), nil)
		equal(t, "the shelf", under(p.shelf(), "001-package"), world)
		p.refuses(remove, "nothing to remove")
	})
	t.Run("to another disk", func(t *testing.T) {
		p := newPC(t)
		p.do(v1.download)
		p.write("", merged(world, tree{".sync/ID": "Resilio"}))
		p.failing(failOn("Rename", "", syscall.EXDEV)).do(removeAll)
		equal(t, "the game's folder", p.folder(), nil)
		equal(t, "the shelf", p.shelf(), tree{"001-package/server/world/map.dat": "our castle", "002-package/.sync/ID": "Resilio"})
	})
	t.Run("trusts no manifest that was made from the files here", func(t *testing.T) {
		p, indexed := newPC(t), newRelease(v1.version, v1.shipped, world)
		p.write("", indexed.files)
		p.do(func(g *txn.Game) error {
			pin := indexed.pin()
			pin.Indexed = true
			_, err := g.BeginDownload(t.Context(), pin, false)
			return err
		}, recovery, removeAll)
		equal(t, "the shelf", under(p.shelf(), "001-package"), world)
	})
	t.Run("leaves an install and its scripts", func(t *testing.T) {
		p := newPC(t).played()
		p.do(v2.interrupt, removeAll)
		equal(t, "the install", p.local(), playedV1)
		equal(t, "the package", packageOf(p.folder()), without(v1.files, func(name string) bool { return name == "version.ini" || name == id+".eti" }))
	})
	t.Run("refuses what is not its own", func(t *testing.T) {
		p := newPC(t)
		p.write("", tree{id + ".eti": "half of Resilio's"})
		p.refuses(remove, "nothing to remove")
		p.write("", tree{"version.ini": v1.version, ".local.backup/save": "mine"})
		p.refuses(remove, ".local.backup")
	})
}
