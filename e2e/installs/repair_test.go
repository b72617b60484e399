package installs_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// rot changes one byte as a failing disk does, with no change of size or time.
func rot(t *testing.T, path string, offset int64) {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	data := []byte(fixture.ReadFile(t, path))
	data[offset] ^= 0xff
	must(t, os.WriteFile(path+".rsls", data, 0o644))
	must(t, os.Chtimes(path+".rsls", info.ModTime(), info.ModTime()))
	must(t, os.Rename(path+".rsls", path))
}

func TestVerifyAndRepair(t *testing.T) {
	t.Parallel()
	game := release(t, oldVersion, bulk("big", 4*fixture.MB)).WithFile("readme.txt", "fine")
	p := newParty(t, game).played()
	player := p.player
	says(t, player.Run("verify", id), "keys.cfg")

	rot(t, player.Path(id, id+".eti"), 2*fixture.MB)
	rot(t, player.Path(id, "local", "data.pak"), 5)
	must(t, os.Remove(player.Path(id, "game_start.cmd")))
	must(t, os.Remove(player.Path(id, "local", "game.exe")))
	if found := player.Try("verify", id).Expect(t, 1, id+".eti", "game_start.cmd", "game.exe", "data.pak"); strings.Contains(found.Stderr, "readme.txt") {
		t.Errorf("a sound file is named: %s", found)
	}
	before := received(t, player)
	player.Run("repair", id)
	if fetched := received(t, player) - before; fetched == 0 || fetched > 70_000 {
		t.Errorf("the repair fetched %d bytes for one bad chunk and a script", fetched)
	}
	game.ExpectDownloaded(t, player.Games)
	game.Unpacked.With(saves).Expect(t, player.Path(id, "local"))
	player.Run("verify", id)

	// With no source, the install is still mended from the package, and a bad
	// package is left as it is.
	p.seed.Stop()
	player.WaitPeers(0)
	must(t, os.Remove(player.Path(id, "local", "game.exe")))
	player.Run("repair", id)
	game.Unpacked.With(saves).Expect(t, player.Path(id, "local"))
	rot(t, player.Path(id, id+".eti"), 100)
	player.Try("repair", id).Expect(t, 1, id+".eti", "no source")
	if !player.Game(id).Downloaded {
		t.Error("a repair that could not start took the package away")
	}
}

func TestAGameThatWasCopiedInIsVerifiedAgainstTheIndex(t *testing.T) {
	t.Parallel()
	game := release(t, oldVersion, bulk("big", fixture.MB))
	player := newParty(t, game, node.With(game)).player.WaitIndexed()
	player.Run("verify", id)
	rot(t, player.Path(id, id+".eti"), 500_000)
	player.Try("verify", id).Expect(t, 1, id+".eti")
	player.Run("repair", id)
	game.ExpectDownloaded(t, player.Games)
}

func TestAReadOnlyFolderIsServedAndVerified(t *testing.T) {
	t.Parallel()
	game, games := release(t, oldVersion), proc.RAMDisk(t, 10*fixture.MB)
	seed := node.New(t, "seed", node.GamesIn(games), node.With(game))
	proc.Run(t, proc.Local, exec.Command("mount", "-o", "remount,ro", games))
	player := node.Start(t, "player", node.Peer(seed.Start()))
	player.WaitSources(id, 1)
	player.Run("install", id)
	game.ExpectInstalled(t, player.Games)
	seed.Run("verify", id)
	seed.Try("install", id).Expect(t, 1, "read-only")
}

func TestARepairKeepsItsOwnSpellingOfTheVersion(t *testing.T) {
	t.Parallel()
	mine := release(t, oldVersion, bulk("big", fixture.MB))
	player := newParty(t, release(t, oldVersion, bulk("big", fixture.MB)).WithFile("version.ini", oldVersion+"\r\n"), node.With(mine)).player.WaitIndexed()
	rot(t, player.Path(id, id+".eti"), 500_000)
	player.Run("repair", id)
	mine.ExpectDownloaded(t, player.Games)
}
