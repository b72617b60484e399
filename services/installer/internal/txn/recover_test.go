package txn_test

import (
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

func intentOf(state string) tree {
	return tree{gamedir.IntentFile: `{"schema_version": 1, "id": "quake3", "recorded_at": 1, "state": "` + state + `", "manifest_hash": 7}`}
}

func TestRecoveryTable(t *testing.T) {
	t.Parallel()
	var (
		oldLocal = tree{"local/game.exe": "old"}
		newLocal = tree{"local/game.exe": "new", "local/" + gamedir.ReceiptFile: `{"schema_version": 1, "files": []}`}
		staging  = tree{".local.installing/game.exe": "half"}
		backup   = tree{".local.backup/game.exe": "old"}

		markedStaging = merged(staging, tree{".local.installing/.lanspread_owned": ""})
		markedBackup  = merged(backup, tree{".local.backup/.lanspread_owned": ""})
		backupAside   = tree{"001-backup/.local.backup/game.exe": "old"}
	)
	for _, row := range []struct {
		name, intent       string
		found, want, shelf tree
	}{
		{"nothing to do", "None", oldLocal, oldLocal, nil},
		{"folders with no marker are the player's", "None", merged(oldLocal, staging, backup), merged(oldLocal, staging, backup), nil},
		{"marked orphans", "None", merged(newLocal, markedStaging, markedBackup), newLocal, nil},
		{"a marked backup is the only copy", "None", markedBackup, oldLocal, nil},

		{"the commit landed", "Installing", newLocal, newLocal, nil},
		{"while unpacking", "Installing", markedStaging, nil, nil},
		{"before the marker", "Installing", staging, nil, nil},
		{"before staging", "Installing", nil, nil, nil},
		{"no claim on a backup", "Installing", merged(staging, backup), backup, nil},
		{"unlisted", "Installing", merged(oldLocal, staging), merged(oldLocal, staging), nil},

		{"while unpacking", "Updating", merged(markedStaging, markedBackup), oldLocal, nil},
		{"before the markers", "Updating", merged(staging, backup), oldLocal, nil},
		{"before staging", "Updating", markedBackup, oldLocal, nil},
		{"both are stale", "Updating", merged(newLocal, staging, backup), newLocal, nil},
		{"the commit landed", "Updating", merged(newLocal, backup), newLocal, nil},
		{"cleaned up", "Updating", newLocal, newLocal, nil},
		{"rolled back but for staging", "Updating", merged(oldLocal, staging), oldLocal, nil},
		{"something else made local", "Updating", merged(tree{"local/log.txt": "x"}, backup), tree{"local/log.txt": "x"}, backupAside},
		{"unlisted", "Updating", staging, staging, nil},
		{"other letter case", "Updating", tree{".Local.Backup/game.exe": "old"}, oldLocal, nil},

		{"while deleting", "Uninstalling", backup, nil, nil},
		{"deleted", "Uninstalling", nil, nil, nil},
		{"not begun", "Uninstalling", oldLocal, nil, tree{"001-uninstall/game.exe": "old"}},
		{"unlisted", "Uninstalling", merged(oldLocal, backup), merged(oldLocal, backup), nil},
	} {
		t.Run(row.intent+": "+row.name, func(t *testing.T) {
			t.Parallel()
			p := newPC(t)
			p.write("", merged(row.found, intentOf(row.intent)))
			p.do(recovery)
			folder := p.folder()
			says(t, folder[gamedir.IntentFile], `"None"`)
			delete(folder, gamedir.IntentFile)
			equal(t, "the game's folder", folder, row.want)
			equal(t, "the shelf", p.shelf(), row.shelf)
		})
	}
}

func TestAnIntentThatProvesNothingCountsAsNone(t *testing.T) {
	t.Parallel()
	for name, log := range map[string]tree{
		"missing":        nil,
		"empty":          {gamedir.IntentFile: ""},
		"cut off":        {gamedir.IntentFile: `{"schema_version": 1, "id": "quake3", "state": "Uninst`},
		"no format":      {gamedir.IntentFile: `{"schema_version": 0, "id": "quake3", "state": "Uninstalling"}`},
		"another game's": {gamedir.IntentFile: `{"schema_version": 1, "id": "doom", "state": "Uninstalling"}`},
		"unknown state":  intentOf("Exploding"),
	} {
		t.Run(name, func(t *testing.T) {
			p, files := newPC(t), merged(log, tree{"local/save": "mine", ".local.backup/save": "also mine"})
			p.write("", files)
			p.do(recovery)
			equal(t, "the game's folder", p.folder(), files)
		})
	}
}

func TestFilesOfANewerReleaseAreLeftAlone(t *testing.T) {
	t.Parallel()
	const newer = `{"schema_version": 2, "id": "quake3", "state": "Teleporting"}`
	for path, steps := range map[string][]step{
		gamedir.IntentFile:             {recovery},
		gamedir.PinFile:                {install, v2.download},
		"local/" + gamedir.ReceiptFile: {install, v2.download},
	} {
		p := newPC(t).played()
		p.write("", tree{path: newer})
		for _, s := range steps {
			p.refuses(s, "newer Lanspread")
		}
	}
	p := newPC(t).played()
	p.write("../.lanspread/saves/quake3", tree{".lanspread_latest.json": newer})
	p.fails(uninstall, "newer Lanspread")
	equal(t, "the install", p.local(), playedV1)
}

func TestRecoverySweepsADownloadAndNeverRestoresItsVersion(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.write("", tree{"quake3.eti": "half", gamedir.VersionTemp: "2025", gamedir.VersionDiscarded: "20240101"})
	p.do(recovery)
	equal(t, "the game's folder", p.folder(), tree{"quake3.eti": "half"})
}

func TestAnIntentThatWasNotRenamedLeavesTheOneBefore(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	before := p.folder()
	p.write("", tree{gamedir.IntentFile + ".tmp": intentOf("Uninstalling")[gamedir.IntentFile]})
	p.do(recovery)
	equal(t, "the game's folder", p.folder(), before)
}

func TestAFailedRollbackKeepsItsIntent(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	pendingUpdate(p)
	stuck := p.failing(disktest.FailIf(func(op disktest.Op) bool { return op.Name == "Rename" && op.To == p.path("local") }, disktest.ErrInjected))
	stuck.fails(install, "undoing it is not finished")
	stuck.fails(recovery, "injected")
	says(t, p.folder()[gamedir.IntentFile], `"Updating"`)
	p.do(func(g *txn.Game) error {
		if needs, err := g.NeedsRecovery(); !needs {
			t.Error("it does not ask for recovery", err)
		}
		return recovery(g)
	})
	equal(t, "the install", p.local(), playedV1)
}

func TestABackupIsKeptWhileAFileHasTheNameLocal(t *testing.T) {
	t.Parallel()
	p := newPC(t)
	p.write("", merged(intentOf("Updating"), tree{"local": "a file", ".local.backup/save": "mine"}))
	p.refuses(recovery, "local is a file")
	if !strings.Contains(p.folder()[gamedir.IntentFile], "Updating") {
		t.Error("the intent was given up")
	}
}
