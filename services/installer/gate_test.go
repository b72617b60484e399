package installer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

func (r *rig) expectGate(id string, want bus.Code) {
	r.t.Helper()
	if _, code := r.ask(contract.ServeRequest{ID: id}); code != want {
		r.t.Errorf("the gate answers %q for %s, want %q", code, id, want)
	}
}

func TestGateLooksAtTheDiskEachTime(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3", "doom")
	r.put("Quake3", disktest.Tree{"Version.INI": v1})
	r.put("doom", disktest.Tree{"version.ini/": "", "local/game.exe": ""})
	r.put("secret", packageOf("secret", v1))
	r.start()
	r.expectGate("quake3", "")
	r.expectGate("doom", contract.NotFound)
	r.expectGate("secret", contract.UnknownGame)
	r.expectGate("../state", contract.UnknownGame)

	if err := os.Remove(filepath.Join(r.Games, "Quake3", "Version.INI")); err != nil {
		t.Fatal(err)
	}
	r.expectGate("quake3", contract.NotFound)
	r.put("Quake3", disktest.Tree{"version.ini": v1})
	r.expectGate("quake3", "")
	r.catalog.Delete("quake3")
	testkit.Eventually(t, "the gate follows the catalog", func() bool {
		_, code := r.ask(contract.ServeRequest{ID: "quake3"})
		return code == contract.UnknownGame
	})
}

func TestRelayLastsFromTheDownloadThroughTheInstall(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3").start()
	hash := manifestOf("quake3", v1).Hash()
	expectRelayOnly := func() {
		t.Helper()
		r.expectGate("quake3", contract.Busy)
		if grant, code := r.ask(contract.ServeRequest{ID: "quake3", Relay: true, ManifestHash: hash}); code != "" || !grant.Relaying {
			t.Errorf("the relay got %+v, %q", grant, code)
		}
		for _, other := range []string{"", manifestOf("quake3", v2).Hash()} {
			if _, code := r.ask(contract.ServeRequest{ID: "quake3", Relay: true, ManifestHash: other}); code != contract.Busy {
				t.Errorf("the relay of other content got %q", code)
			}
		}
	}
	ticket := r.submit(contract.Install, "quake3")
	r.fetching("quake3")
	expectRelayOnly()
	goOn := r.stallAt("SyncTree", gamedir.StagingDir, func() { r.deliver("quake3") })
	expectRelayOnly()
	goOn()
	r.ends(ticket, "")
	r.expectGate("quake3", "")
	releases := slices.DeleteFunc(locked(r, func() []string { return slices.Clone(r.heard) }), func(s string) bool { return !strings.HasPrefix(s, "release") })
	if !slices.Equal(releases, []string{"release", "release but archives"}) {
		t.Errorf("transfer was told: %q", releases)
	}
}

func TestServingStopsBeforeAGameIsChanged(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	r.put("quake3", packageOf("quake3", v1))
	r.start().ends(r.submit(contract.Install, "quake3"), "")
	r.with(func() { r.heard = nil })
	r.stallAt("Create", gamedir.IntentFile+".tmp", func() { r.submit(contract.Uninstall, "quake3") })
	r.expectGate("quake3", contract.Busy)
	if !r.hasHeard("release") {
		t.Error("transfer was not told to close the game's files")
	}
}

func TestNothingIsServedBeforeRecoveryEnds(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	r.put("quake3", packageOf("quake3", v1))
	r.put("Not in the catalog", disktest.Tree{".local.backup/save": "mine", ".local.backup/.lanspread_owned": ""})
	goOn := r.stallAt("Rename", gamedir.BackupDir, func() { r.start() })
	r.expectGate("quake3", bus.Unavailable)
	if r.operations.Sync(t.Context()) == nil {
		t.Error("the operation table is there already")
	}
	goOn()
	r.ends(r.submit(contract.Download, "quake3"), "")
	r.expectGate("quake3", "")
	if r.read("Not in the catalog/local/save") != "mine" {
		t.Error("a folder outside the catalog was not recovered")
	}
}

func TestAGameWhoseLockIsHeldFailsAlone(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3", "doom")
	r.put("doom", packageOf("doom", v1))
	r.put("quake3", disktest.Tree{gamedir.VersionDiscarded: v1, "quake3.eti": "half"})
	unlock, err := gamedir.LockPackage(filepath.Join(r.Games, "quake3"))
	if err != nil {
		t.Fatal(err)
	}
	r.start().ends(r.submit(contract.Install, "doom"), "")
	failed := func() bool {
		findings, err := contract.Diagnose(contract.Installer).Call(t.Context(), r.Bus, bus.None{})
		return err != nil || slices.ContainsFunc(findings, func(f contract.Finding) bool { return f.Code == "recovery_failed" && f.Subject == "quake3" })
	}
	if !failed() || r.read("quake3/"+gamedir.VersionDiscarded) != v1 {
		t.Error("the game was recovered under another's lock, or doctor is not told")
	}

	unlock()
	ticket := r.submit(contract.Install, "quake3")
	r.deliver("quake3")
	if r.ends(ticket, ""); failed() {
		t.Error("doctor still reports it")
	}
}
