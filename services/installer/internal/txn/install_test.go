package txn_test

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

func expectTidy(p pc) {
	p.t.Helper()
	if err := errors.Join(checkTidy(p.folder()), checkScript(p.folder())); err != nil {
		p.t.Error(err)
	}
}

func TestInstallUpdateUninstall(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	for _, r := range []release{v1, v2} {
		p.do(r.download, install)
		equal(t, "the install", p.local(), r.shipped)
		if got := gamedir.InstalledVersion(p.path("local")); got != r.version {
			t.Errorf("the installed version is %q, not %q", got, r.version)
		}
		expectTidy(p)
	}
	p.do(uninstall)
	equal(t, "the install", under(p.folder(), "local"), nil)
	equal(t, "the package", packageOf(p.folder()), v2.files)
	equal(t, "the shelf", p.shelf(), nil)
	expectTidy(p)
}

func TestAFailedUpdateLeavesTheOldGameWithItsScripts(t *testing.T) {
	t.Parallel()
	damaged := newRelease(v2.version, v2.shipped, v2.files)
	damaged.files[id+".eti"] = strings.Replace(v2.files[id+".eti"], "program 2", "prOgram 2", 1)
	for name, update := range map[string]func(pc){
		"a damaged archive": func(p pc) {
			p.do(damaged.download)
			p.fails(install, "game.exe", "damaged")
		},
		"the commit rename": func(p pc) {
			p.do(v2.download)
			p.failing(failOn("Rename", gamedir.StagingDir, disktest.ErrInjected)).fails(install, "injected")
		},
		"a cancel while downloading": func(p pc) { p.do(v2.interrupt) },
		"a cancel while unpacking": func(p pc) {
			p.do(v2.download)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p.fails(func(g *txn.Game) error {
				g.Progress = func(int64, int64) { cancel() }
				return g.Install(ctx)
			}, "canceled")
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPC(t).played()
			p.t = t
			update(p)
			equal(t, "the install", p.local(), playedV1)
			if got := gamedir.InstalledVersion(p.path("local")); got != v1.version {
				t.Errorf("the installed version is %q", got)
			}
			expectTidy(p)
			p.do(v2.download, install)
			equal(t, "the install after another try", p.local(), updatedV2)
			expectTidy(p)
		})
	}
}

func TestUninstallRollsBackOnlyIfNothingWasDeleted(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	p.failing(failOn("Remove", ".local.backup/"+gamedir.ReceiptFile, disk.ErrHeld)).fails(uninstall, "in use")
	equal(t, "the install", p.local(), playedV1)
	expectTidy(p)

	p.failing(failOn("Remove", ".local.backup/game.exe", disk.ErrHeld)).fails(uninstall, "game.exe", "goes on with the next action")
	equal(t, "the install", p.local(), nil)
	p.do(recovery, install)
	equal(t, "the next install", p.local(), playedV1)
}

func TestAPackageWithNoArchiveMakesNoInstall(t *testing.T) {
	t.Parallel()
	p, bare := newPC(t), release{version: v1.version, files: tree{"version.ini": v1.version, "tool.exe": "a tool"}}
	p.do(bare.download)
	equal(t, "the package", packageOf(p.folder()), bare.files)
	p.refuses(install, "nothing to unpack")
}

func TestInstallRefusesWhatIsInItsWay(t *testing.T) {
	t.Parallel()
	obstacles := map[string]tree{
		"is a file or a link":  {"local": "a file"},
		"did not make it":      {".local.installing/notes.txt": "mine"},
		".local.backup is in ": {"local/save": "mine", ".local.backup/save": "mine too"},
	}
	if runtime.GOOS == "linux" {
		obstacles["a link, not a folder"] = tree{"local": "-> ../elsewhere", "../elsewhere/save": "mine"}
		obstacles["the same name"] = tree{"local/save": "mine", "Local/save": "mine too"}
	}
	for phrase, files := range obstacles {
		p := newPC(t)
		p.do(v1.download)
		p.write("", files)
		p.refuses(install, phrase)
	}
}

func TestNamesInAnyLetterCase(t *testing.T) {
	t.Parallel()
	caseBlind := disktest.NewMemory()
	caseBlind.FoldCase = true
	keepsSpelling := disktest.FailIf(func(op disktest.Op) bool { return op.Name == "Rename" && strings.EqualFold(op.Path, op.To) }, disktest.ErrSkip)
	for _, p := range []pc{newPC(t), memoryPC(t, caseBlind).failing(keepsSpelling)} {
		disktest.Write(t, p.fsys, diskio.Join(p.games, "Quake3"), tree{"Version.INI": v1.version, "QUAKE3.ETI": v1.files[id+".eti"], "Server/Run.cmd": "mine"})
		disktest.Write(t, p.fsys, diskio.Join(p.games, "Quake3/Local"), playedV1)
		p.do(v2.download, install)
		folder := tree{}
		for name, content := range under(p.all(), "Quake3") {
			folder[strings.ToLower(name)] = content
		}
		equal(t, "the package", packageOf(folder), v2.files)
		equal(t, "the install", without(under(folder, "local"), isReceipt), updatedV2)
	}
}

func TestLongPathsAndAwkwardNames(t *testing.T) {
	t.Parallel()
	deep := strings.Repeat("Größe & Glück 100% lang/", 14)
	first := newRelease(v1.version, tree{deep + "map.pak": "1"}, tree{deep + "readme.txt": "1"})
	second := newRelease(v2.version, tree{deep + "map.pak": "2"}, tree{deep + "readme.txt": "2"})
	save := tree{deep + "Spielstand %PATH% & Co.sav": "level 9"}
	p := newPC(t)
	p.do(first.download, install)
	p.write("local", save)
	p.do(second.download, install, uninstall, install)
	equal(t, "the install", p.local(), merged(second.shipped, save))
	p.do(purge, remove, func(g *txn.Game) error { g.RemoveIfEmpty(); return nil })
	equal(t, "the game's folder", p.folder(), nil)
}

func TestAScannerThatHoldsAFileAtTheCommit(t *testing.T) {
	t.Parallel()
	scanned := func(p pc, attempts int, patience time.Duration) pc {
		return p.on(diskio.Patient(t.Context(), disktest.Hook(p.fsys, disktest.Hold(p.path(".local.installing/game.exe"), attempts)), patience))
	}
	p := newPC(t)
	pendingUpdate(p)
	if err := scanned(p, 1<<30, 30*time.Millisecond).failure(install); !disk.IsHeld(err) {
		t.Errorf("the cause is %v", err)
	}
	equal(t, "the install after the retries ran out", p.local(), playedV1)
	p.do(recovery)
	scanned(p, 3, time.Minute).do(install)
	equal(t, "the install once the scanner let go", p.local(), updatedV2)
}

func TestAScannerThatDeletesAProgram(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.do(v1.download)
	says(t, p.failing(func(op disktest.Op) error {
		if op.Name == "Lstat" && op.Path == p.path(".local.installing/game.exe") {
			return diskio.Remove(p.fsys, op.Path)
		}
		return nil
	}).do(install), "virus scanner: game.exe", "repair")
	p.write("local", played)
	if audit := p.audit(); strings.Join(audit.Missing, " ") != "game.exe" {
		t.Errorf("the audit is %+v", audit)
	}
	p.do(install)
	equal(t, "the repaired install", p.local(), playedV1)
}
