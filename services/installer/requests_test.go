package installer

import (
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

func TestWhatIsWrongFailsAtOnce(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	r.put("secret", packageOf("secret", v1))
	r.offer("quake3", "")
	r.start()
	for _, c := range []struct {
		action contract.Action
		id     string
		code   bus.Code
		phrase string
	}{
		{contract.Install, "quake3", contract.NoSource, "no source"},
		{contract.Update, "quake3", contract.NoSource, "no source"},
		{contract.Install, "qake3", contract.UnknownGame, "unknown game"},
		{contract.Install, "Quake3", contract.UnknownGame, "unknown game"},
		{contract.Install, "secret", contract.UnknownGame, "unknown game"},
		{contract.Uninstall, "secret", contract.UnknownGame, "unknown game"},
		{contract.Remove, "..", contract.UnknownGame, "unknown game"},
		{contract.Remove, "quake3", contract.Refused, "nothing to remove"},
		{contract.Add, "mine", contract.Invalid, "folder"},
		{"explode", "quake3", contract.Invalid, "not an action"},
	} {
		if _, err := r.try(c.action, c.id); bus.CodeOf(err) != c.code || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%s %s: %v (%s), want %s with %q", c.action, c.id, err, bus.CodeOf(err), c.code, c.phrase)
		} else if strings.Contains(err.Error(), "did you mean") {
			t.Errorf("%s %s: %v; the gateway adds the suggestion", c.action, c.id, err)
		}
	}
}

func TestAnOfferedGameMayReachTheCatalogLate(t *testing.T) {
	t.Parallel()
	r := newRig(t).start()
	r.offer("quake3", v1)
	r.with(func() { r.lookedUp = func(id string) { r.catalog.Put(id, contract.Entry{ID: id}) } })
	r.submit(contract.Install, "quake3")
	r.fetching("quake3")
}

func TestLibraryIsToldBeforeTheOperationLeaves(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3").start()
	told := make(chan bool, 1)
	r.with(func() {
		r.refresh = func(request contract.RefreshRequest) {
			_ = r.operations.Sync(t.Context())
			op, listed := r.operations.Get("quake3")
			v := request.Verified
			told <- listed && op.Active() && request.Settled && r.read("quake3/local/game.exe") == v1 &&
				v != nil && v.Manifest.Hash() == manifestOf("quake3", v1).Hash() && v.Stamps[2].Size == int64(len(v1))
		}
	})
	ticket := r.submit(contract.Install, "quake3")
	r.deliver("quake3")
	if r.ends(ticket, ""); len(told) == 0 || !<-told {
		t.Error("library did not get the settled, verified package in time")
	}
}

func TestLifecycleEvents(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3").start()
	expect := func(want ...contract.LifecycleKind) {
		t.Helper()
		testkit.Eventually(t, "the last event arrives", func() bool { return r.hasHeard(string(want[len(want)-1])) })
		var got []contract.LifecycleKind
		r.with(func() {
			for _, heard := range r.heard {
				if strings.HasPrefix(heard, "game-") {
					got = append(got, contract.LifecycleKind(heard))
				}
			}
			r.heard = nil
		})
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	failRenames := func(err error) {
		r.with(func() {
			r.fault = disktest.FailIf(func(op disktest.Op) bool { return op.Name == "Rename" && strings.Contains(op.To, "local") }, err)
		})
	}

	ticket := r.submit(contract.Install, "quake3")
	r.report("quake3", contract.FetchFailed, "the seed sent wrong bytes")
	if outcome := r.ends(ticket, bus.Failed); !strings.Contains(outcome.Error.Message, "wrong bytes") {
		t.Errorf("the cause is %q", outcome.Error.Message)
	}
	expect(contract.DownloadBegin, contract.DownloadFailed)

	failRenames(disktest.ErrFull)
	ticket = r.submit(contract.Install, "quake3")
	r.deliver("quake3")
	r.ends(ticket, contract.NoSpace)
	expect(contract.DownloadBegin, contract.DownloadFinished, contract.InstallBegin, contract.InstallFailed)

	failRenames(nil)
	r.ends(r.submit(contract.Install, "quake3"), "")
	expect(contract.InstallBegin, contract.UnpackFinished)

	failRenames(disk.ErrHeld)
	r.ends(r.submit(contract.Uninstall, "quake3"), contract.InUse)
	expect(contract.UninstallBegin, contract.UninstallFailed)

	failRenames(nil)
	r.ends(r.submit(contract.Uninstall, "quake3"), "")
	expect(contract.UninstallBegin, contract.UninstallFinished)
}

// exFAT is a disk that writes zeros to make room.
type exFAT struct{ disk.FS }

func (e exFAT) Space(name string) (disk.Space, error) {
	space, err := e.FS.Space(name)
	space.Kind, space.ZeroFills = "exFAT", true
	return space, err
}

func TestAStallOnExFATIsExplained(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	r.disk = exFAT{r.disk}
	r.start().submit(contract.Install, "quake3")
	r.waiting("quake3", "the exFAT file system writes zeros to make room for the download, which can take minutes")
}

// sized is a disk with this much room.
type sized struct {
	disk.FS
	free int64
}

func (s sized) Space(name string) (disk.Space, error) {
	space, err := s.FS.Space(name)
	space.Free = s.free
	return space, err
}

func TestDoctorTellsTheFreeSpaceAndWarnsOfLittle(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		free     int64
		severity contract.Severity
		message  string
	}{{5_000_000_000, contract.Info, "5.0 GB is free for games."}, {4_900_000_000, contract.Warning, "4.9 GB is free for games."}} {
		r := newRig(t)
		r.disk = sized{r.disk, c.free}
		got := r.start().finding("free_space")
		if got.Severity != c.severity || got.Message != c.message || got.Subject != r.Games || (got.Remedy != "") != (c.severity == contract.Warning) {
			t.Errorf("with %d bytes free: %+v", c.free, got)
		}
	}
}

func TestARepairNeedsASourceWithTheSameContent(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3").start()
	ticket := r.submit(contract.Download, "quake3")
	r.deliver("quake3")
	r.ends(ticket, "")
	r.put("quake3", disktest.Tree{"game_start.cmd": "damaged"})

	r.with(func() { r.differing = disktest.Tree{"game_start.cmd": "another script"} })
	if outcome := r.ends(r.submit(contract.Repair, "quake3"), contract.NoSource); !strings.Contains(outcome.Error.Message, "other content for game_start.cmd") {
		t.Errorf("the cause is %q", outcome.Error.Message)
	}
	if r.read("quake3/version.ini") != v1 {
		t.Error("version.ini was parked")
	}

	r.with(func() { r.differing = disktest.Tree{"quake3.eti": "another archive", "version.ini": v1 + "\r\n"} })
	ticket = r.submit(contract.Repair, "quake3")
	r.deliver("quake3")
	r.ends(ticket, "")
}
