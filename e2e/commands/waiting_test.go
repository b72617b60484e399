package commands_test

import (
	"debug/buildinfo"
	"net/http"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// limitUpload holds a download open for as long as a test needs it. Zero lets it finish.
func limitUpload(t *testing.T, seed *node.Node, mbit string) {
	t.Helper()
	if status, reply := seed.API(http.MethodPatch, "/api/v1/settings", `{"transfer.upload_mbit": `+mbit+`}`); status != http.StatusOK {
		t.Fatalf("got %d %s", status, reply)
	}
}

func slowPair(t *testing.T, options ...node.Option) (game *fixture.Package, seed, player *node.Node) {
	game = fixture.Random(t, "quake3", 20*fixture.MB)
	seed, player = pair(t, []*fixture.Package{game}, options...)
	limitUpload(t, seed, "2")
	return game, seed, player
}

func TestInstallOutlastsRestarts(t *testing.T) {
	t.Parallel()
	game, seed, player := slowPair(t, node.Split())
	install := player.Begin("install", "quake3")
	awaitOutput(t, install, "downloading")
	for _, part := range node.SplitParts {
		player.Process(part).Kill()
		player.Start()
	}
	if !install.Running() {
		t.Fatalf("the command gave up: %v", install.Wait())
	}
	limitUpload(t, seed, "0")
	expectOutput(t, install.Succeed(), "quake3: installed")
	game.ExpectInstalled(t, player.Games)
}

func TestCtrlCLeavesTheOperationAndCancelEndsIt(t *testing.T) {
	t.Parallel()
	_, _, player := slowPair(t)
	first := player.Begin("install", "quake3")
	awaitOutput(t, first, "downloading")
	first.Interrupt().Expect(t, 1, "lanspread cancel")
	if got := player.Game("quake3"); got.Operation != "downloading" || got.Availability != "downloading" {
		t.Errorf("after Ctrl-C the list has %+v", got)
	}
	second := player.Begin("install", "quake3")
	awaitOutput(t, second, "downloading")
	player.Run("cancel", "quake3")
	if got := player.Game("quake3"); got.Operation != "" || got.Downloaded {
		t.Errorf("after cancel the list has %+v", got)
	}
	second.Wait().Expect(t, 1, "cancelled")
}

func TestFrozenServiceHangsNoRead(t *testing.T) {
	t.Parallel()
	seed := node.Start(t, "seed", node.Split(), node.With(fixture.Empty(t, "quake3"))).WaitIndexed()
	seed.Game("quake3")
	seed.Process("library").Freeze()
	seed.Try("status").Expect(t, 1, "library service does not answer")
	expectOutput(t, seed.Try("list").Expect(t, 0, "out of date", "library"), "quake3")
	expectOutput(t, seed.Run("doctor"), "lanspread service library")
	seed.Try("doctor", "--strict").Expect(t, 1)
	seed.Process("library").Thaw()
	seed.WaitUp()

	seed.Process("bus").Kill()
	seed.Try("status").Expect(t, 1, "bus")
}

func TestExampleFrontEnd(t *testing.T) {
	t.Parallel()
	program := filepath.Join(proc.Dir(t), "announcer")
	build := exec.Command("go", "build", "-o", program, "./examples/announcer")
	build.Dir = node.Checkout()
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if info, err := buildinfo.ReadFile(program); err != nil || len(info.Deps) > 0 {
		t.Errorf("the client package brings other modules with it: %v, %v", info, err)
	}
	_, player := pair(t, []*fixture.Package{fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "one"})})
	announcer := proc.Start(t, proc.Local, exec.Command(program, player.State))
	awaitOutput(t, announcer, `"seed" is here`)
	player.Run("install", "quake3")
	awaitOutput(t, announcer, "quake3 is ready to play")
}
