package txn_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// launcherPC has v1 as the ETI launcher leaves it, played, and with its program gone.
func launcherPC(t *testing.T) pc {
	p := newPC(t)
	p.write("", v1.files)
	p.write("local", without(playedV1, func(name string) bool { return name == "game.exe" }))
	return p
}

// beginRepair begins the download of v1 against the index's manifest.
func beginRepair(t *testing.T, g *txn.Game) (*txn.Download, error) {
	pin := v1.pin()
	pin.Indexed = true
	return g.BeginDownload(t.Context(), pin, false)
}

func TestARepairKeepsWhatThePlayerChangedInAnInstallWithNoReceipt(t *testing.T) {
	t.Parallel()
	p := launcherPC(t)
	p.do(install)
	equal(t, "the install", p.local(), playedV1)
	equal(t, "the shelf", p.shelf(), nil)
}

func TestAMendedArchiveIsListed(t *testing.T) {
	t.Parallel()
	mend := func(g *txn.Game) error {
		d, err := beginRepair(t, g)
		if err != nil {
			return err
		}
		return errors.Join(v1.fetch(g, d), d.Commit(t.Context(), []byte(v1.version)))
	}
	cancelled := func(g *txn.Game) error {
		_, err := beginRepair(t, g)
		return errors.Join(err, g.AbortDownload())
	}
	for name, steps := range map[string][]step{"at once": {mend}, "by a download after a cancel": {cancelled, v1.download}} {
		p := launcherPC(t)
		p.write("", tree{id + ".eti": strings.Replace(v1.files[id+".eti"], "keys.cfg", "kXys.cfg", 1)})
		p.do(steps...)
		if audit := p.audit(); strings.Join(audit.Missing, " ") != "game.exe" {
			t.Errorf("mended %s, the audit is %+v", name, audit)
		}
	}
}

func TestADownloadIsHandedAVersionFileThatIsStillRight(t *testing.T) {
	t.Parallel()
	expect := func(p pc, r release, want string) {
		t.Helper()
		p.do(func(g *txn.Game) error {
			d, err := r.begin(g)
			if err == nil && string(d.VersionFile) != want {
				t.Errorf("the download has %q, want %q", d.VersionFile, want)
			}
			return errors.Join(err, g.AbortDownload())
		})
	}
	const saved = "20240101\r\n"
	p, edited := newPC(t), newRelease(v1.version, v1.shipped, tree{"version.ini": saved})
	p.write("", edited.files)
	expect(p, edited, saved)
	expect(p, edited, saved) // A restart has swept the parked one.
	p.do(v1.download)
	expect(p, v2, "")
}
