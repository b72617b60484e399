package installer

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

// interrupted is a game whose save is back in local/ once it is recovered.
var interrupted = disktest.Tree{".local.backup/save": "mine", ".local.backup/.lanspread_owned": ""}

// share is a disk on which one folder may hang.
type share struct {
	disk.FS
	dir      string
	hung     atomic.Bool
	answered chan struct{}
	answer   func()
}

// onShare must come before the start.
func (r *rig) onShare(dir string, hung bool) *share {
	s := &share{FS: r.disk, dir: dir, answered: make(chan struct{})}
	s.hung.Store(hung)
	s.answer = sync.OnceFunc(func() { close(s.answered) })
	r.disk, r.patience = s, 500*time.Millisecond
	return s
}

func (s *share) ReadDir(name string) ([]fs.DirEntry, error) {
	if name == s.dir && s.hung.Load() {
		<-s.answered
	}
	return s.FS.ReadDir(name)
}

func (r *rig) serves(id string) {
	r.t.Helper()
	testkit.Eventually(r.t, id+" is served", func() bool {
		_, code := r.ask(contract.ServeRequest{ID: id})
		return code == ""
	})
}

func (r *rig) refuses(id, phrase string) {
	r.t.Helper()
	if _, err := r.try(contract.Install, id); err == nil || !strings.Contains(err.Error(), phrase) {
		r.t.Errorf("install %s: %v, want %q", id, err, phrase)
	}
	if _, err := contract.Play.Call(r.t.Context(), r.Bus, contract.PlayRequest{ID: id}); err == nil || !strings.Contains(err.Error(), phrase) {
		r.t.Errorf("play %s: %v, want %q", id, err, phrase)
	}
}

func TestAGameOnAHungShareIsLeftOutAlone(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3", "doom")
	r.put("doom", packageOf("doom", v1))
	r.put("quake3", packageOf("quake3", v1))
	r.put("quake3", interrupted)
	s := r.onShare(filepath.Join(r.Games, "quake3"), true)
	defer s.answer()
	r.start().serves("doom")
	r.ends(r.submit(contract.Install, "doom"), "")
	r.expectGate("quake3", bus.Unavailable)
	r.refuses("quake3", "does not answer")
	if found := r.finding("recovering"); found.Subject != "quake3" {
		t.Errorf("doctor says %+v", found)
	}

	s.answer()
	if r.serves("quake3"); r.read("quake3/local/save") != "mine" {
		t.Error("it is served before it is recovered")
	}
}

func TestAHungShareDoesNotKeepThePlayerFromAnotherGamesFolder(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		folder  string
		atStart bool
	}{"the games folder": {"", true}, "a game": {"quake3", true}, "a game, later": {"quake3", false}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, "quake3", "doom")
			r.put("quake3", packageOf("quake3", v1))
			s := r.onShare(filepath.Join(r.Games, c.folder), c.atStart)
			defer s.answer()
			r.start()
			s.hung.Store(true)
			r.refuses("quake3", "does not answer")

			former := r.Games
			r.Games = filepath.Join(r.State, "other")
			r.put("doom", packageOf("doom", v1))
			if err := r.Settings.Update(map[string]any{"games": r.Games}); err != nil {
				t.Fatal(err)
			}
			r.serves("doom")

			s.answer()
			testkit.Eventually(t, "the former folder is let go", func() bool {
				release, err := gamedir.Claim(former, contract.Installer)
				if err == nil {
					release()
				}
				return err == nil
			})
		})
	}
}

func TestABareMountPointIsNotTakenForTheGamesFolder(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	note, err := json.Marshal(map[string]any{"schema_version": 1, "mounts": map[string]string{r.Games: r.Games}})
	if err != nil {
		t.Fatal(err)
	}
	disktest.Write(t, r.disk, r.State, disktest.Tree{"volumes.json": string(note)})
	r.start().refuses("quake3", "is not connected")
	if entries, _ := os.ReadDir(r.Games); len(entries) > 0 {
		t.Fatalf("%s was made under the mount point", entries[0].Name())
	}

	r.put("../drive", packageOf("quake3", v1))
	r.put("../drive", interrupted)
	if err := os.Rename(filepath.Join(r.Games, "../drive"), filepath.Join(r.Games, "quake3")); err != nil {
		t.Fatal(err)
	}
	if r.serves("quake3"); r.read("quake3/local/save") != "mine" {
		t.Error("it is served before it is recovered")
	}
	if _, err := gamedir.Claim(r.Games, contract.Installer); !errors.Is(err, gamedir.ErrInUse) {
		t.Errorf("the folder is not claimed: %v", err)
	}
	if r.read("../state/volumes.json") != string(note) {
		t.Error("the installer wrote library's volumes.json")
	}
}

func TestAGamesFolderThatIsReplacedIsRecovered(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("a folder with a lock in it cannot be renamed")
	}
	r := newRig(t, "quake3").start()
	r.put("../drive/quake3", interrupted)
	// The installer may have made an empty games folder in between.
	testkit.Eventually(t, "the other drive is in place", func() bool {
		return errors.Join(os.Rename(r.Games, filepath.Join(t.TempDir(), "old")), os.Rename(filepath.Join(r.Games, "../drive"), r.Games)) == nil
	})
	testkit.Eventually(t, "it is recovered", func() bool { return r.read("quake3/local/save") == "mine" })
}

func TestAGamesFolderThatIsAwayIsRecoveredWhenItReturns(t *testing.T) {
	t.Parallel()
	r := newRig(t, "quake3")
	drive := filepath.Join(r.State, "drive")
	r.Games = filepath.Join(drive, "games")
	err := r.Settings.Update(map[string]any{"games": r.Games})
	if err = errors.Join(err, os.WriteFile(drive, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	if _, err := r.start().try(contract.Install, "quake3"); err == nil {
		t.Error("a request was taken")
	}
	disktest.Write(t, r.disk, drive+".new", disktest.Tree{"games/quake3/.local.backup/save": "mine", "games/quake3/.local.backup/.lanspread_owned": ""})
	// A link takes the file's place in one step, so the installer cannot make the folder itself.
	if err := errors.Join(os.Symlink(drive+".new", drive+".link"), os.Rename(drive+".link", drive)); err != nil || runtime.GOOS == "windows" {
		t.Skip("no links here", err)
	}
	testkit.Eventually(t, "it is recovered", func() bool { return r.read("quake3/local/save") == "mine" })
}
