package txn_test

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

func TestASaveOutlastsUpdateUninstallAndInstall(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	p.write("local", tree{".lanspread_setup": "done"})
	says(t, p.do(v2.download, install), "video.cfg", "001-update")
	equal(t, "after the update", p.local(), updatedV2)

	says(t, p.do(uninstall), "002-uninstall")
	says(t, p.do(install), "brought back")
	equal(t, "after the install", p.local(), updatedV2)

	// The game writes in place, which must not reach the copy that is set aside.
	if err := os.WriteFile(p.path("local/saves/slot1.sav"), []byte("level 10"), 0o666); err != nil {
		t.Fatal(err)
	}
	equal(t, "the shelf", p.shelf(), tree{"001-update/video.cfg": "my video", "002-uninstall/keys.cfg": "my keys", "002-uninstall/saves/slot1.sav": "level 9"})
}

func TestOnlyTheLatestUninstallComesBack(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	p.do(uninstall, install)
	if err := os.Remove(p.path("local/saves/slot1.sav")); err != nil {
		t.Fatal(err)
	}
	p.do(uninstall, install)
	equal(t, "without the deleted save", p.local(), merged(v1.shipped, tree{"keys.cfg": "my keys", "video.cfg": "my video", "saves/": ""}))

	shelf := p.shelf()
	p.do(purge, install)
	equal(t, "after a purge", p.local(), v1.shipped)
	equal(t, "the shelf after a purge", p.shelf(), shelf)
}

func TestWhoWinsInAnUpdate(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name                         string
		old, mine, next, want, aside tree
	}{
		{"the package takes a name", nil, tree{"a": "mine"}, tree{"a": "new"}, tree{"a": "new"}, tree{"a": "mine"}},
		{"with the same content", nil, tree{"a": "same"}, tree{"a": "same"}, tree{"a": "same"}, nil},
		{"in other letters", nil, tree{"A": "mine"}, tree{"a": "new"}, tree{"a": "new"}, tree{"A": "mine"}},
		{"the package drops a changed file", tree{"a": "old"}, tree{"a": "mine"}, nil, nil, tree{"a": "mine"}},
		{"a change of the same size", tree{"a": "old"}, tree{"a": "odd"}, tree{"a": "old"}, tree{"a": "odd"}, nil},
		{"a file where a folder was", nil, tree{"a/save": "mine"}, tree{"a": "new"}, tree{"a": "new"}, tree{"a/save": "mine"}},
		{"a folder where a file was", nil, tree{"a": "mine"}, tree{"a/b": "new"}, tree{"a/b": "new"}, tree{"a": "mine"}},
		{"a folder changes its letters", tree{"Data/a": "old"}, tree{"Data/save": "mine"}, tree{"data/a": "new"}, tree{"data/a": "new", "data/save": "mine"}, nil},
		{"empty folders", tree{"shipped/": ""}, tree{"shots/": ""}, nil, tree{"shots/": ""}, nil},
		{"a link of the player's", nil, tree{"saves": "-> /cloud"}, nil, tree{"saves": "-> /cloud"}, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, program := memoryPC(t, disktest.NewMemory()), tree{"game.exe": "program"}
			p.do(newRelease(v1.version, merged(program, c.old), nil).download, install)
			p.write("local", c.mine)
			p.do(newRelease(v2.version, merged(program, c.next), nil).download, install)
			equal(t, "the install", p.local(), merged(program, c.want))
			equal(t, "the shelf", under(p.shelf(), "001-update"), c.aside)
		})
	}
}

func TestALinkThatCannotBeMadeIsWrittenDown(t *testing.T) {
	t.Parallel()
	p := memoryPC(t, disktest.NewMemory())
	p.do(v1.download, install, v2.download)
	p.write("local", tree{"saves": "-> cloud"})
	p.failing(failOn("Symlink", "", os.ErrPermission)).do(install)
	equal(t, "the shelf", p.shelf(), tree{"001-update/saves.link.txt": "cloud"})
}

func TestAnInstallWithNoReceipt(t *testing.T) {
	t.Parallel()
	t.Run("gets one before its archive goes", func(t *testing.T) {
		p := newPC(t)
		p.write("", v1.files)
		p.write("local", playedV1)
		p.do(v2.interrupt)
		if got := gamedir.InstalledVersion(p.path("local")); got != v1.version {
			t.Errorf("the installed version is %q", got)
		}
		p.do(v2.download, install)
		equal(t, "the install", p.local(), updatedV2)
		equal(t, "set aside by the update", under(p.shelf(), "002-update"), tree{"video.cfg": "my video"})
	})
	t.Run("and no archive is all the player's", func(t *testing.T) {
		p := newPC(t)
		p.write("local", playedV1)
		p.do(v2.download, install)
		equal(t, "the install", p.local(), merged(v2.shipped, tree{"saves/slot1.sav": "level 9", "data/old.pak": "dropped in 2"}))
		equal(t, "the shelf", under(p.shelf(), "001-update"), tree{"game.exe": "program 1", "keys.cfg": "my keys", "video.cfg": "my video"})
	})
	t.Run("keeps a save that ends in its own checksum", func(t *testing.T) {
		sealed := func(s string) string {
			return string(binary.LittleEndian.AppendUint32([]byte(s), crc32.ChecksumIEEE([]byte(s))))
		}
		p := newPC(t)
		p.write("", newRelease(v1.version, tree{"game.exe": "program", "profile": sealed("level 0")}, nil).files)
		p.write("local", tree{"game.exe": "program", "profile": sealed("level 9")})
		p.do(uninstall)
		equal(t, "the shelf", p.shelf(), tree{"001-uninstall/profile": sealed("level 9")})
	})
}

func (p pc) audit() (audit receipt.Audit) {
	p.t.Helper()
	p.do(func(g *txn.Game) error {
		f, err := g.Look()
		if err == nil {
			audit, err = g.AuditInstall(p.t.Context(), f)
		}
		return err
	})
	return audit
}

func TestDamageIsToldFromThePlayersChanges(t *testing.T) {
	t.Parallel()
	p := newPC(t).played()
	p.write("local", tree{"game.exe": "infected", "data/old.pak": "dropped in 3"})
	if err := p.fsys.Chtimes(p.path("local/data/old.pak"), time.Unix(1e9, 0)); err != nil {
		t.Fatal(err)
	}
	audit := p.audit()
	if strings.Join(audit.Damaged, " ") != "data/old.pak game.exe" || strings.Join(audit.Changed, " ") != "keys.cfg video.cfg" || audit.Missing != nil {
		t.Fatalf("the audit is %+v", audit)
	}
	p.do(func(g *txn.Game) error { return g.Install(t.Context(), audit.Damaged...) })
	equal(t, "the install", p.local(), playedV1)
	equal(t, "the shelf", p.shelf(), tree{"001-update/game.exe": "infected", "001-update/data/old.pak": "dropped in 3"})
}
