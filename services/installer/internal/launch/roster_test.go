package launch

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// sharedFolder starts one program as both the game and its server.
type sharedFolder struct {
	t            *testing.T
	request      Request
	state, games string
	roster       *Roster
}

func newSharedFolder(t *testing.T) *sharedFolder {
	name, content := gameProgram(t)
	f := &sharedFolder{t: t, request: installed(t, "My Games", map[string]string{"local/" + name: content}), state: t.TempDir()}
	f.request.Program, f.games = name, filepath.Dir(f.request.Dir)
	f.roster = NewRoster(f.state, testkit.Logger(t))
	return f
}

func (f *sharedFolder) start(server bool) (run *Run, quit func()) {
	t := f.t
	quitFile := filepath.Join(t.TempDir(), "quit")
	t.Setenv("QUIT_FILE", quitFile)
	plan, err := Prepare(f.request)
	if err != nil {
		t.Fatal(err)
	}
	plan.request.Server = server
	run = f.roster.Begin(f.request.ID, plan)
	ended, err := plan.begin(plan.steps[0])
	if err != nil {
		t.Fatal(err)
	}
	testkit.Eventually(t, "its program is seen", func() bool { return f.roster.isAlive(run) })
	hasQuit := false
	quit = func() {
		if !hasQuit {
			hasQuit = true
			write(t, quitFile, "")
			if err := <-ended; err != nil {
				t.Error(err)
			}
		}
	}
	t.Cleanup(quit)
	return run, quit
}

func (f *sharedFolder) expectAfterRestart(want string) {
	f.t.Helper()
	got := ""
	for _, run := range NewRoster(f.state, testkit.Logger(f.t)).Resume(f.games) {
		got += fmt.Sprintf("[%s server=%t]", run.ID, run.Server)
	}
	if got != want {
		f.t.Errorf("got %s, want %s", got, want)
	}
}

func TestGameAndServerEndApartInEitherOrder(t *testing.T) {
	f := newSharedFolder(t)
	first, quitFirst := f.start(false)
	server, _ := f.start(true)
	quitFirst()
	testkit.Eventually(t, "the game from before the server has ended", func() bool { return !f.roster.isAlive(first) })
	f.roster.End(first)

	second, quitSecond := f.start(false)
	quitSecond()
	testkit.Eventually(t, "the game from after the server has ended", func() bool { return !f.roster.isAlive(second) })
	if !f.roster.isAlive(server) {
		t.Error("the server counts as ended")
	}
}

func TestRunsOutlastARestart(t *testing.T) {
	f := newSharedFolder(t)
	f.expectAfterRestart("")
	f.start(true)
	_, quitGame := f.start(false)
	f.expectAfterRestart("[quake3 server=true][quake3 server=false]")
	quitGame()
	f.expectAfterRestart("[quake3 server=true]")

	if err := os.Remove(f.roster.path); err != nil {
		t.Fatal(err)
	}
	f.expectAfterRestart("[quake3 server=false]")
}
