package installs_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
)

func TestAGamesWholeLife(t *testing.T) {
	t.Parallel()
	deep := fixture.Files{strings.Repeat("Größe & Glück 100%/", 16) + "map.pak": "deep"}
	first := release(t, oldVersion, deep)
	p := newParty(t, first, node.GamesIn(filepath.Join(proc.Dir(t), "LAN Spiele & Größen 100%"))).played()
	player, local := p.player, p.player.Path(id, "local")
	says(t, player.Run("install", id), "installed already")
	says(t, player.Run("update", id), "up to date")

	write(t, player.Path(id), fixture.Files{"server/world/map.dat": "our castle"})
	second := p.offer(release(t, newVersion, deep))
	says(t, player.Run("update", id), "server/world/map.dat")
	second.ExpectDownloaded(t, player.Games)
	second.Unpacked.With(saves).Expect(t, local)

	player.Try("remove", id).Expect(t, 1, "uninstall it first")
	player.Run("uninstall", id)
	if g := player.Game(id); g.Installed || !g.Downloaded || exists(local) {
		t.Errorf("after the uninstall: %+v", g)
	}
	p.seed.Stop()
	player.Run("install", id)
	second.Unpacked.With(saves).Expect(t, local)

	write(t, local, fixture.Files{"purged.sav": "unwanted"})
	player.Run("uninstall", id, "--purge")
	player.Run("install", id)
	second.ExpectInstalled(t, player.Games)
	player.Run("uninstall", id)

	write(t, player.Path(id), fixture.Files{"server/world/map.dat": "our town"})
	player.Run("remove", id)
	if exists(player.Path(id)) || player.Game(id).Downloaded {
		t.Error("the game is still there after remove")
	}
	if got := setAside(t, player, "map.dat"); !slices.Equal(got, []string{"our castle", "our town"}) || setAside(t, player, "purged.sav") != nil {
		t.Errorf("the worlds that are set aside: %q", got)
	}
}

func TestTheETILaunchersInstallIsUsedAndUpdated(t *testing.T) {
	t.Parallel()
	old, next := release(t, oldVersion), release(t, newVersion)
	p := newParty(t, next, node.With(old))
	local := p.player.Path(id, "local")
	write(t, local, fixture.Files{"game.exe": "program " + oldVersion})
	write(t, local, saves)
	says(t, p.player.Run("install", id), "installed already")
	old.Unpacked.With(saves).Expect(t, local)

	p.player.Run("download", id)
	if g := p.player.Game(id); g.Version != newVersion || g.InstalledVersion != oldVersion {
		t.Errorf("with the update pending: %+v", g)
	}
	p.seed.Stop()
	p.player.Run("update", id)
	next.Unpacked.With(saves).Expect(t, local)
	if aside := setAside(t, p.player, "game.exe"); aside != nil {
		t.Errorf("the old program was taken for the player's: %q", aside)
	}
}

func TestNoGameGoesBackToAnOlderVersion(t *testing.T) {
	t.Parallel()
	mine := release(t, newVersion)
	player := newParty(t, release(t, oldVersion), node.With(mine)).player
	player.Run("install", id)
	says(t, player.Run("update", id), "up to date")
	says(t, player.Run("download", id), "downloaded already")

	must(t, os.Remove(player.Path(id, "version.ini")))
	player.WaitGame(id, "local only", func(g node.Game) bool { return g.Installed && g.Availability == "local_only" })
	player.Try("install", id).Expect(t, 1, "newer than any on the LAN")
	mine.ExpectInstalled(t, player.Games)
}

func TestAddedFolderTravels(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(proc.Dir(t), "Mein Spiel")
	write(t, folder, fixture.Files{"bin/spiel.exe": "program", "Größe.txt": "1"})
	host := node.Start(t, "host", node.With(release(t, oldVersion)))
	add := func(dir, id string, more ...string) proc.Result {
		return host.Try(append([]string{"add", dir, "--id", id, "--title", "Mein Spiel"}, more...)...)
	}
	add(folder, id).Expect(t, 1, "belongs to")
	add(host.Games, "mine").Expect(t, 1, "outside")
	add(folder, "mine", "--exe", "nothing.exe").Expect(t, 1, "nothing.exe")
	add(folder, "mine", "--exe", "../other.exe").Expect(t, 1, "inside the folder")
	if exists(host.Path("mine")) {
		t.Error("a refused add left a folder")
	}
	add(folder, "mine", "--exe", `bin\spiel.exe`, "--version", oldVersion).Expect(t, 0)

	guest := node.Start(t, "guest", node.Peer(host))
	guest.WaitGame("mine", "offered under its title", func(g node.Game) bool { return g.PeerCount == 1 && g.Title == "Mein Spiel" })
	guest.Run("install", "mine")
	fixture.ReadTree(t, folder).Expect(t, guest.Path("mine", "local"))

	write(t, folder, fixture.Files{"Größe.txt": "2"})
	add(folder, "mine", "--version", newVersion).Expect(t, 0)
	guest.WaitGame("mine", "offered anew", func(g node.Game) bool { return g.LatestVersion == newVersion })
	guest.Run("update", "mine")
	fixture.ReadTree(t, folder).Expect(t, guest.Path("mine", "local"))
}

func TestPackagesThatCannotBeInstalled(t *testing.T) {
	t.Parallel()
	p := newParty(t, release(t, oldVersion))
	p.seed.Add(fixture.Empty(t, "bare").WithFile("tool.exe", "a tool"))
	p.player.WaitSources("bare", 1)
	p.player.Try("install", "bare").Expect(t, 1, "nothing to unpack")
	if g := p.player.Game("bare"); g.Availability != "ready" || exists(p.player.Path("bare", "local")) {
		t.Errorf("a package with no archive: %+v", g)
	}

	write(t, p.player.Path(id), fixture.Files{"thesis.doc": "mine"})
	p.player.Try("install", id).Expect(t, 1, "thesis.doc")
	if entries, _ := os.ReadDir(p.player.Path(id)); len(entries) != 1 {
		t.Errorf("a folder that is no game now holds %v", entries)
	}
	must(t, os.Remove(p.player.Path(id, "thesis.doc")))

	p.player.Run("download", id)
	elsewhere := proc.Dir(t)
	write(t, elsewhere, saves)
	must(t, os.Symlink(elsewhere, p.player.Path(id, "local")))
	p.player.Try("install", id).Expect(t, 1, "file or a link")
	says(t, p.player.Run("uninstall", id), "not installed")
	fixture.Tree{}.With(saves).Expect(t, p.player.Path(id, "local")+"/")
}
