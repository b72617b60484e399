package archives_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/rartest"
)

// withoutUnrar keeps an installed unrar from changing the outcome.
var withoutUnrar = node.Env("PATH=")

func expectNoInstall(t *testing.T, player *node.Node, id string) {
	t.Helper()
	for _, name := range []string{"local", ".local.installing"} {
		if _, err := os.Lstat(player.Path(id, name)); err == nil {
			t.Errorf("the failed install of %s left %s", id, name)
		}
	}
}

func TestEveryRealArchive(t *testing.T) {
	t.Parallel()
	archives := fixture.RealArchives(t)
	names := slices.Sorted(maps.Keys(archives))
	var games []*fixture.Package
	for i, name := range names {
		games = append(games, fixture.Real(t, fmt.Sprint("game", i), name))
	}
	player := node.Start(t, "player", node.With(games...), withoutUnrar).WaitIndexed()

	for i, game := range games {
		t.Log(game.ID, "is", names[i])
		result := player.Try("install", game.ID)
		switch archive := archives[names[i]]; {
		case archive.Expect == "refuse: encrypted":
			result.Expect(t, 1, "encrypted", game.ID+".eti")
			expectNoInstall(t, player, game.ID)
		case slices.Contains(archive.Traits, "codec-1.5"):
			result.Expect(t, 1, "RAR 1.5", "needs unrar")
			expectNoInstall(t, player, game.ID)
		default:
			result.Expect(t, 0)
			game.ExpectInstalled(t, player.Games)
			for link := range archive.Links {
				if _, kept := game.Unpacked[link]; !kept && !strings.Contains(result.Stdout+result.Stderr, link) {
					t.Errorf("no warning names the skipped link %s: %v", link, result)
				}
			}
		}
	}
}

func TestBadArchivesNameTheCauseAndTheFile(t *testing.T) {
	t.Parallel()
	good := rartest.Member{Name: "game.exe", Data: []byte("the program")}
	whole := rartest.Archive(good)
	cases := map[string]struct {
		archive []byte
		phrases []string
	}{
		"climbs":   {rartest.Archive(good, rartest.Member{Name: "../version.ini"}), []string{"../version.ini", "leads out"}},
		"long":     {rartest.Archive(rartest.Member{Name: strings.Repeat("n", 256)}), []string{"nnnn", "cannot hold"}},
		"twice":    {rartest.Archive(good, good), []string{"game.exe", "collide"}},
		"flipped":  {bytes.Replace(whole, []byte("program"), []byte("pr0gram"), 1), []string{"game.exe", "damaged"}},
		"cut":      {whole[:len(whole)-12], []string{"cut.eti", "cut short"}},
		"volume":   {rartest.Options{}.Volumes(5, good)[0], []string{"volume.r00", "missing"}},
		"memory":   {rartest.Options{Compress: true, RAR7: true, Dictionary: 8 << 30}.Archive(good), []string{"game.exe", "4 GiB"}},
		"enormous": {rartest.Options{Compress: true}.Archive(rartest.Member{Name: "a", DeclaredSize: 1 << 55}), []string{"needs", "free"}},
	}
	var games []*fixture.Package
	for id, c := range cases {
		games = append(games, fixture.Empty(t, id).WithFile(id+".eti", string(c.archive)))
	}
	player := node.Start(t, "player", node.With(games...), withoutUnrar).WaitIndexed()
	for _, game := range games {
		player.Try("install", game.ID).Expect(t, 1, cases[game.ID].phrases...)
		expectNoInstall(t, player, game.ID)
		game.ExpectDownloaded(t, player.Games)
	}
}

func TestAPackageOfSeveralArchives(t *testing.T) {
	t.Parallel()
	archive := func(name, content string) string {
		return string(rartest.Archive(rartest.Member{Name: name, Data: []byte(content)}))
	}
	world := rartest.Sample(1, 50_000)
	game := fixture.Empty(t, "coh").
		WithFile("a_patch.eti", archive("GAME.EXE", "patched")).
		WithFile("coh_maps.eti", archive("map", "belongs in Documents")).
		WithFile("game_setup.cmd", "unrar x \"%game_path%\\coh_maps.eti\"\r\n")
	solid := rartest.Options{Compress: true, Solid: true}
	for i, volume := range solid.Volumes(2000, rartest.Member{Name: "game.exe", Data: []byte("first")}, rartest.Member{Name: "world", Data: world}) {
		game.WithFile(fmt.Sprintf("coh.part%d.eti", i+1), string(volume))
	}
	game.Unpacked = game.Unpacked.With(fixture.Files{"game.exe": "patched", "world": string(world)})

	player := node.Start(t, "player", node.With(game)).WaitIndexed()
	player.Run("install", "coh")
	game.ExpectInstalled(t, player.Games)
}
