package launch

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// TestMain doubles as a game: a copy of the test binary that reports its player
// and runs until a file tells it to end.
func TestMain(m *testing.M) {
	if strings.HasPrefix(filepath.Base(os.Args[0]), "game") {
		_ = os.WriteFile("player.txt", []byte(os.Getenv("player")), 0o644)
		for deadline := time.Now().Add(testkit.Patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
			if _, err := os.Stat(cmp.Or(os.Getenv("QUIT_FILE"), "quit")); err == nil {
				break
			}
		}
		return
	}
	os.Exit(m.Run())
}

func installed(t *testing.T, folder string, files map[string]string) Request {
	t.Helper()
	dir := filepath.Join(t.TempDir(), folder, "quake3")
	if err := os.MkdirAll(filepath.Join(dir, "local"), 0o755); err != nil {
		t.Fatal(err)
	}
	for name, content := range files {
		write(t, filepath.Join(dir, name), content)
	}
	return Request{ID: "quake3", Dir: dir, Player: "Alex", Language: "de", Runner: "wine"}
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o755); err != nil {
		t.Fatal(err)
	}
}

func read(path ...string) string {
	data, _ := os.ReadFile(filepath.Join(path...))
	return strings.TrimSpace(strings.ReplaceAll(string(data), "\r", ""))
}

func gameProgram(t *testing.T) (name, content string) {
	t.Helper()
	self, err := os.Executable()
	data, _ := os.ReadFile(self)
	if err != nil || len(data) == 0 {
		t.Fatalf("cannot read the test binary: %v", err)
	}
	if runtime.GOOS == "windows" {
		return "game.exe", string(data)
	}
	return "game", string(data)
}

// play returns a channel that is closed when the game counts as ended.
func play(t *testing.T, request Request) <-chan struct{} {
	t.Helper()
	plan, err := Prepare(request)
	if err != nil {
		t.Fatal(err)
	}
	roster := NewRoster(t.TempDir(), testkit.Logger(t))
	run := roster.Begin(request.ID, plan)
	finish, err := plan.Start()
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		ctx, cancel := context.WithTimeout(context.Background(), testkit.Patience)
		defer cancel()
		err := finish(ctx)
		if roster.Await(ctx, run); err != nil || ctx.Err() != nil {
			t.Errorf("the game did not end well: %v, %v", err, ctx.Err())
		}
	}()
	t.Cleanup(func() { <-ended })
	return ended
}

func TestOwnProgramGetsAnyNameAsTextAndIsSeenRunning(t *testing.T) {
	name, content := gameProgram(t)
	request := installed(t, "My Games & 100%", map[string]string{"local/" + name: content})
	request.Program, request.Player = name, `A&B "x" 100%`
	local := filepath.Join(request.Dir, "local")
	ended := play(t, request)
	testkit.Eventually(t, "the game has the name", func() bool { return read(local, "player.txt") == request.Player })
	if !RunsFrom(local) || RunsFrom(local[:len(local)-1]) {
		t.Error("the game must be seen in its own folder, and only there")
	}
	write(t, filepath.Join(local, "quit"), "")
	<-ended
	if RunsFrom(local) {
		t.Error("the game is still seen")
	}
}

func TestWhatCannotBeStartedSaysWhy(t *testing.T) {
	script := map[string]string{"GAME_START.CMD": ""}
	for want, change := range map[string]func(*Request){
		"would run any of":    func(r *Request) { r.Player = `A&B "x" 100%` },
		"between its % signs": func(r *Request) { *r = installed(t, "100%OS%", script) },
		"no dedicated server": func(r *Request) { r.Server = true },
		"is not installed":    func(r *Request) { r.Dir = filepath.Join(r.Dir, "local") },
		"names no program":    func(r *Request) { *r = installed(t, "games", nil) },
		"repair brings it":    func(r *Request) { *r = installed(t, "games", nil); r.Program = "gone.exe" },
	} {
		request := installed(t, "games", script)
		change(&request)
		if _, err := Prepare(request); bus.CodeOf(err) != contract.Refused || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, char := range unsafeInName + "\n" {
		if checkName("a"+string(char)) == nil {
			t.Errorf("%q was accepted", char)
		}
	}
}

func TestScriptsAreReadForWhatTheyNeed(t *testing.T) {
	for script, want := range map[string]bool{
		`reg.exe add "HKLM\SOFTWARE\X" /f`: true, `if a==a REG ADD HKEY_LOCAL_MACHINE\X`: true,
		`reg add "HKCU\X"`: false, `rem reg add HKLM\X`: false, `reg query HKLM\X`: false, `netsh advfirewall`: false,
	} {
		if needsAdmin(script) != want {
			t.Errorf("%s: want %v", script, want)
		}
	}
	t.Setenv("WINEPREFIX", t.TempDir())
	t.Setenv("ProgramFiles", t.TempDir())
	if got := missingHelpers(`"%programfiles%\ETI\LAN Launcher\unrar.exe" x maps.eti`); !slices.Equal(got, []string{"unrar.exe"}) {
		t.Errorf("got %v", got)
	}
	if got := missingHelpers(`local\fnr.exe`); got != nil {
		t.Errorf("got %v", got)
	}
}

func TestServerPackage(t *testing.T) {
	for saved, want := range map[string]string{"\uFEFFBFBC2Server\r\n": "bfbc2server", "../other": ""} {
		id, err := ServerPackage(installed(t, "games", map[string]string{serverPointer: saved}).Dir)
		if (err != nil) != (want == "") || err == nil && id != want {
			t.Errorf("%q: got %q, %v", saved, id, err)
		}
	}
}

func withoutAdminRights(t *testing.T) {
	lacksAdminRights = func() bool { return true }
	t.Cleanup(func() { lacksAdminRights = isUnprivileged })
}

// needsRights only looks as if it wrote to the registry.
const needsRights = "if a==b reg add HKLM\\Software\\None\r\n"

func TestScriptThatNeedsAdminRightsAsksFirst(t *testing.T) {
	withoutAdminRights(t)
	for _, script := range []string{"game_setup.cmd", "game_start.cmd"} {
		files := map[string]string{"game_setup.cmd": "", "game_start.cmd": ""}
		if _, err := Prepare(installed(t, "games", files)); err != nil {
			t.Errorf("harmless scripts gave %v", err)
		}
		files[script] = needsRights
		if _, err := Prepare(installed(t, "games", files)); bus.CodeOf(err) != contract.NeedsElevation {
			t.Errorf("%s gave %v", script, err)
		}
	}
}
