package library_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// plug shows a drive at a mount point until the test ends.
func plug(t *testing.T, drive, at, options string) {
	t.Helper()
	run(t, "mount", "-o", options, drive, at)
	t.Cleanup(func() { _ = exec.Command("umount", "--lazy", at).Run() }) // It may be unplugged already.
}

func TestReadOnlyGamesFolderIsServed(t *testing.T) {
	t.Parallel()
	for name, protect := range map[string]func(t *testing.T, seed *node.Node){
		"by permissions": func(t *testing.T, seed *node.Node) { run(t, "chmod", "-R", "a-w", seed.Games) },
		"by its mount": func(t *testing.T, seed *node.Node) {
			at := proc.Dir(t)
			plug(t, seed.Games, at, "bind,ro")
			seed.Games = at
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			proc.NeedRoot(t, "to mount a folder and to change user")
			game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "game"})
			options := []node.Option{node.With(game)}
			if name == "by permissions" {
				options = append(options, node.AsUser())
			}
			seed := node.New(t, "seed", options...)
			protect(t, seed)
			player := node.Start(t, "player", node.Peer(seed.Start()))
			player.WaitSources(game.ID, 1)
			player.Run("install", game.ID)
			game.ExpectInstalled(t, player.Games)
			if indexes, _ := filepath.Glob(filepath.Join(seed.State, "libraries", "*", "library.db")); len(indexes) != 1 {
				t.Errorf("the state folder has the indexes %v", indexes)
			}
		})
	}
}

func TestUnpluggedDriveIsNotOfferedUntilItReturns(t *testing.T) {
	t.Parallel()
	drive, at := proc.RAMDisk(t, 50*fixture.MB), proc.Dir(t)
	plug(t, drive, at, "bind")
	game := fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "game"})
	seed := node.Start(t, "seed", node.GamesIn(at), node.With(game)).WaitIndexed()
	player := node.Start(t, "player", node.Peer(seed))
	player.WaitSources(game.ID, 1)

	run(t, "umount", "--lazy", at)
	player.WaitSources(game.ID, 0)
	doctorSays(t, seed, "is not connected")
	if got := seed.Game(game.ID); !got.Downloaded || got.Availability != "none" {
		t.Errorf("while it is unplugged: %+v", got)
	}
	plug(t, drive, at, "bind")
	player.WaitSources(game.ID, 1)
	player.Run("install", game.ID)

	// At a start, the empty mount point is not taken for an empty library.
	player.Stop()
	seed.Stop()
	run(t, "umount", "--lazy", at)
	doctorSays(t, seed.Start(), "is not connected")
	if _, err := os.Stat(seed.Path(".lanspread", "library.db")); err == nil {
		t.Error("an index was made under the mount point")
	}
	plug(t, drive, at, "bind")
	seed.WaitGame(game.ID, "is offered again", func(g node.Game) bool { return g.Availability == "ready" })
}

func TestListStaysTrueWhileTheDiskIsFull(t *testing.T) {
	t.Parallel()
	const size = 5 * fixture.MB
	kept, broken, deleted := fixture.Empty(t, "kept"), fixture.Empty(t, "broken").WithFile("broken.eti", "x"), fixture.Empty(t, "deleted")
	seed := node.Start(t, "seed", node.GamesIn(proc.RAMDisk(t, size)), node.With(kept, broken, deleted)).WaitIndexed()
	if os.WriteFile(seed.Path("filler"), make([]byte, size), 0o644) == nil {
		t.Fatal("the disk is not full")
	}
	aside := seed.Path(".aside") // Deleting would make room.
	must(t, os.Mkdir(aside, 0o755))
	must(t, os.Rename(seed.Path("broken", "version.ini"), filepath.Join(aside, "version.ini")))
	must(t, os.Rename(seed.Path("deleted"), filepath.Join(aside, "deleted")))
	seed.WaitGame("broken", "is not downloaded", func(g node.Game) bool { return !g.Downloaded })
	seed.WaitGame("deleted", "is gone", func(g node.Game) bool { return !g.Downloaded })
	doctorSays(t, seed, "Free some space on the disk that holds")
	must(t, os.Rename(filepath.Join(aside, "deleted"), seed.Path("deleted")))

	must(t, os.Remove(seed.Path("filler")))
	player := node.Start(t, "player", node.Peer(seed))
	player.WaitSources("deleted", 1)
	player.Run("download", "kept", "deleted")
}
