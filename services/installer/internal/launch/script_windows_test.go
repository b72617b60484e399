package launch

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/windows"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// report writes what the script was given. Delayed expansion keeps it text.
const report = "set one=%1\r\nset two=%2\r\nset three=%3\r\nset four=%4\r\nset five=%5\r\nsetlocal EnableDelayedExpansion\r\n" +
	">got.txt echo [!one!][!two!][!three!][!four!][!five!]\r\n>>got.txt echo [!game_path!][!game_id!][!game_lang!][!player!][]\r\n"

func wantReport(t *testing.T, request Request, dir, player string) {
	t.Helper()
	line := "[" + dir + "][quake3][de][" + player + "][]"
	if got := read(request.Dir, "got.txt"); got != line+"\n"+line {
		t.Errorf("arguments, then variables:\n%s\nwant both to be\n%s", got, line)
	}
}

func TestScriptGetsItsArgumentsAndVariables(t *testing.T) {
	for _, c := range []struct{ folder, player, folderQuote, playerQuote string }{
		{"games", "Alex", "", ""},
		{"My Games", "Jo Ann", `"`, `"`},
		{"Fun&Games", "a=b,c;d", `"`, `"`},
	} {
		request := installed(t, c.folder, map[string]string{"game_start.cmd": report})
		request.Player = c.player
		if strings.Contains(request.Dir, " ") {
			c.folderQuote = `"`
		}
		<-play(t, request)
		wantReport(t, request, c.folderQuote+request.Dir+c.folderQuote, c.playerQuote+c.player+c.playerQuote)
	}
}

// Wine's cmd.exe drops the sign from the argument, so only the variable is checked.
func TestScriptStartsFromAFolderWithAPercentSign(t *testing.T) {
	request := installed(t, "100%", map[string]string{"game_start.cmd": report})
	<-play(t, request)
	if got := read(request.Dir, "got.txt"); !strings.Contains(got, "["+request.Dir+"][quake3][de][Alex][]") {
		t.Errorf("got:\n%s", got)
	}
}

func needRealAdminRights(t *testing.T) {
	if isUnprivileged() {
		testkit.Missing(t, "admin rights, without which Windows would ask for them")
	}
}

func TestElevatedScriptGetsTheSame(t *testing.T) {
	needRealAdminRights(t)
	request := installed(t, "My Games", map[string]string{"game_start.cmd": report})
	plan, err := Prepare(request)
	if err != nil {
		t.Fatal(err)
	}
	process, err := plan.spawnElevated(plan.steps[0])
	if err != nil {
		t.Fatal(err)
	}
	if _, err := windows.WaitForSingleObject(process, uint32(testkit.Patience.Milliseconds())); err != nil {
		t.Fatal(err)
	}
	wantReport(t, request, `"`+request.Dir+`"`, "Alex")
}

func TestOnlyTheSetupIsElevatedAndItIsDueUntilItWas(t *testing.T) {
	needRealAdminRights(t)
	withoutAdminRights(t)
	// Only a start without elevation goes through the variable.
	logs := func(name string) string {
		return "set how=elevated\r\nif defined " + commandVariable + " set how=plain\r\n>>log.txt echo " + name + " %how%\r\n"
	}
	request := installed(t, "My Games", map[string]string{"game_setup.cmd": needsRights + logs("setup"), "game_start.cmd": logs("start")})
	expect := func(elevate *bool, want string) {
		t.Helper()
		write(t, filepath.Join(request.Dir, "log.txt"), "")
		chosen := request
		chosen.Elevate = elevate
		<-play(t, chosen)
		if got := read(request.Dir, "log.txt"); got != want {
			t.Errorf("ran:\n%s\nwant:\n%s", got, want)
		}
	}
	expect(new(false), "setup plain\nstart plain")
	expect(new(false), "start plain")
	if _, err := Prepare(request); bus.CodeOf(err) != contract.NeedsElevation {
		t.Errorf("the player is not asked again: %v", err)
	}
	expect(new(true), "setup elevated\nstart plain")
	expect(nil, "start plain")
}

func TestElevatedSetupStopsOutsideItsFolder(t *testing.T) {
	needRealAdminRights(t)
	withoutAdminRights(t)
	request := installed(t, "games", map[string]string{"game_setup.cmd": needsRights, "game_start.cmd": ""})
	request.Elevate = new(true)
	plan, err := Prepare(request)
	if err != nil {
		t.Fatal(err)
	}
	plan.steps[0].path = filepath.Join(request.Dir, "unseen", "game_setup.cmd")
	finish, err := plan.Start()
	if err == nil {
		err = finish(t.Context())
	}
	if err == nil || !strings.Contains(err.Error(), "out of reach with admin rights") || !plan.setupIsDue() {
		t.Errorf("got %v, and set-up is due: %t", err, plan.setupIsDue())
	}
}

func TestNetworkFolderIsRefusedForScripts(t *testing.T) {
	for dir, refused := range map[string]bool{`\\nas\games\quake3`: true, `//nas/games/quake3`: true, `\\?\UNC\nas\games\quake3`: true, `N:\quake3`: false} {
		if err := checkFolder(dir); (err != nil) != refused || refused && !strings.Contains(err.Error(), "map it to a drive letter") {
			t.Errorf("%s: got %v", dir, err)
		}
	}
}

func TestSetupRunsOnceForEachInstall(t *testing.T) {
	request := installed(t, "My Games", map[string]string{
		"game_setup.cmd":   ">>log.txt echo setup\r\nexit 1\r\n",
		"game_start.cmd":   ">>log.txt echo start\r\n",
		"server_start.cmd": ">>log.txt echo server\r\n",
	})
	<-play(t, request)
	<-play(t, request)
	local := filepath.Join(request.Dir, "local")
	if err := os.Rename(local, local+".old"); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir(local, 0o755); err != nil {
		t.Fatal(err)
	}
	request.Server = true
	<-play(t, request)
	if got := read(request.Dir, "log.txt"); got != "setup\nstart\nstart\nsetup\nserver" {
		t.Errorf("ran:\n%s", got)
	}
}

func TestPendingUpdateStartsWithTheOldScript(t *testing.T) {
	request := installed(t, "games", map[string]string{
		"game_start.cmd": ">log.txt echo new\r\n",
		gamedir.OldScriptPrefix + "game_start.cmd": ">log.txt echo old\r\n",
	})
	<-play(t, request)
	if got := read(request.Dir, "log.txt"); got != "old" {
		t.Errorf("ran the %s script", got)
	}
}

func TestGameCountsAsRunningAfterItsScriptEnds(t *testing.T) {
	name, content := gameProgram(t)
	request := installed(t, "My Games", map[string]string{"local/" + name: content, "game_start.cmd": "cd local\r\nstart game.exe\r\n>done.txt echo done\r\n"})
	local := filepath.Join(request.Dir, "local")
	ended := play(t, request)
	testkit.Eventually(t, "the script has started the game", func() bool { return read(local, "done.txt")+read(local, "player.txt") == "doneAlex" })
	select {
	case <-ended:
		t.Error("it counts as ended while it runs")
	default:
	}
	write(t, filepath.Join(local, "quit"), "")
}
