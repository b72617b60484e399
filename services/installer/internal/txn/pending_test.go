package txn_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

func TestAnInstallKeepsItsProgramUntilItIsUpdated(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	download := func(r release, program string, commit bool) step {
		return func(g *txn.Game) error {
			pin := r.pin()
			pin.Manifest.Program = program
			if err := g.MakeDir(); err != nil {
				return err
			}
			d, err := g.BeginDownload(t.Context(), pin, false)
			if err != nil || !commit {
				return errors.Join(err, g.AbortDownload())
			}
			return errors.Join(r.fetch(g, d), d.Commit(t.Context(), []byte(r.version)))
		}
	}
	starts := func(want string) step {
		return func(g *txn.Game) error {
			f, err := g.Look()
			if got := g.InstalledProgram(f); got != want {
				t.Errorf("the program is %q, want %q", got, want)
			}
			return err
		}
	}
	p.do(download(v1, "old.exe", true), install, starts("old.exe"))
	p.do(download(v2, "new.exe", false), starts("old.exe"))
	p.do(download(v2, "new.exe", true), starts("old.exe"))
	p.do(install, starts("new.exe"))
	// The same archive with another program leaves nothing to unpack.
	p.do(download(v2, "corrected.exe", true), starts("corrected.exe"))
}

func TestAScriptThatOnlyTheUpdateHasIsMarkedAsNotTheInstalls(t *testing.T) {
	t.Parallel()
	const kept = gamedir.OldScriptPrefix + gamedir.SetupScript
	p := newPC(t).played()
	for _, version := range []string{v2.version, "20260303"} {
		p.do(newRelease(version, v2.shipped, tree{gamedir.SetupScript: "set up " + version}).download)
		if script, marked := p.folder()[kept]; !marked || script != "" {
			t.Errorf("with %s pending, the install's set-up is %q (there: %t)", version, script, marked)
		}
	}
	p.do(install)
	if _, marked := p.folder()[kept]; marked {
		t.Error("the mark outlasts the update")
	}
}

func TestRemovingACancelledUpdateTwiceKeepsTheInstallsPin(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	pin := p.folder()[gamedir.PinFile]
	p.do(v2.interrupt, remove)
	p.refuses(remove, "nothing to remove")
	p.write("", tree{"maps.eti": "copied in"})
	p.do(remove)
	if p.folder()[gamedir.PinFile] != pin {
		t.Error("the install's pin is gone")
	}

	p = newPC(t)
	p.write("local", playedV1)
	p.do(v2.interrupt, remove)
	if _, pinned := p.folder()[gamedir.PinFile]; pinned {
		t.Error("the pin of a download that was given up stays")
	}
}

func TestAPackageThatResilioIsStillFillingIsNotUnpacked(t *testing.T) {
	t.Parallel()
	for unfinished, beside := range map[string]tree{
		id + ".eti.!sync":     {"patch.eti": rar(tree{"patch.pak": "patch"})},
		"QUAKE3.ETI.!Sync":    nil,
		"tools/new.exe.!sync": v1.files,
	} {
		p := newPC(t)
		p.write("", merged(beside, tree{"version.ini": v2.version, unfinished: "half"}))
		p.refuses(install, filepath.FromSlash(unfinished), "Resilio")
		p.do(v2.download, install)
		equal(t, "the install from the LAN", p.local(), v2.shipped)
	}
	p := newPC(t).played()
	p.write("", tree{"local/mod.zip.!sync": "the player's"})
	p.do(install)
	p.write("", tree{"version.ini": v2.version, id + ".eti.!sync": "half"})
	p.refuses(install, id+".eti.!sync")
}
