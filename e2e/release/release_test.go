// Package release_test checks Lanspread as people get it: from an archive, the
// Debian package or a clone.
package release_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

const (
	version = "1.2.3"
	archive = "lanspread_" + version + "_linux_" + runtime.GOARCH
)

func TestRelease(t *testing.T) {
	t.Parallel()
	dist := proc.Dir(t)
	build(t, node.Checkout(), nil, "go", "run", "./deploy/release",
		"-version", version, "-out", dist, "-nfpm", testkit.Program(t, "nfpm"), "linux/"+runtime.GOARCH)
	if checked := build(t, dist, nil, "sha256sum", "--check", "SHA256SUMS").Stdout; strings.Count(checked, ": OK") != 2 {
		t.Errorf("want checksums of an archive and a package, got:\n%s", checked)
	}

	t.Run("archive", func(t *testing.T) {
		t.Parallel()
		testArchive(t, filepath.Join(dist, archive+".tar.gz"))
	})
	t.Run("Debian package", func(t *testing.T) {
		t.Parallel()
		testDebianPackage(t, filepath.Join(dist, "lanspread_"+version+"_"+runtime.GOARCH+".deb"))
	})
}

func testArchive(t *testing.T, path string) {
	downloads := proc.Dir(t)
	build(t, downloads, nil, "tar", "xf", path)
	program := filepath.Join(downloads, archive, "lanspread")
	if said := build(t, downloads, nil, program, "version").Stdout; !strings.Contains(said, version) {
		t.Errorf("the version is %q", said)
	}
	notices := fixture.ReadFile(t, filepath.Join(downloads, archive, "NOTICES.txt"))
	for _, want := range []string{"== Go: LICENSE", "== github.com/quic-go/quic-go v", "== modernc.org/sqlite v", "Apache License"} {
		if !strings.Contains(notices, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	mainJob(t, program)
}

func TestInstallFromAClone(t *testing.T) {
	t.Parallel()
	home := proc.Dir(t)
	if _, err := os.Stat(filepath.Join(node.Checkout(), ".git")); err != nil {
		testkit.Missing(t, "the checkout's git history")
	}
	build(t, home, nil, "git", "clone", "--quiet", "--depth", "1", "file://"+node.Checkout(), "lanspread")
	build(t, filepath.Join(home, "lanspread"), []string{"GOBIN=" + home + "/bin"}, "go", "install", "./cmd/lanspread")
	if err := os.RemoveAll(filepath.Join(home, "lanspread")); err != nil {
		t.Fatal(err)
	}
	mainJob(t, filepath.Join(home, "bin", "lanspread"))
}

// rarGame is packed as ETI's games are: a solid, compressed RAR5.
func rarGame(t *testing.T) *fixture.Package {
	files := fixture.Files{}
	var members []rartest.Member
	for i, name := range []string{"quake3.exe", "baseq3/pak0.pk3"} {
		content := rartest.Sample(uint64(i), 100_000)
		files[name], members = string(content), append(members, rartest.Member{Name: name, Data: content})
	}
	game := fixture.Empty(t, "quake3").WithFile("quake3.eti", string(rartest.Options{Compress: true, Solid: true}.Archive(members...)))
	game.Unpacked = game.Unpacked.With(files)
	return game
}

func mainJob(t *testing.T, program string) {
	t.Helper()
	party := lan.New(t)
	game := rarGame(t)
	node.Start(t, "seed", node.On(party.Host()), node.Program(program), node.AsUser(), node.With(game))
	player := node.Start(t, "player", node.On(party.Host()), node.Program(program), node.AsUser())
	player.WaitSources(game.ID, 1)
	player.Run("install", game.ID)
	game.ExpectInstalled(t, player.Games)
}

// build runs a tool in dir, with time to fill an empty build cache and with no C compiler.
func build(t *testing.T, dir string, env []string, program string, args ...string) proc.Result {
	t.Helper()
	cmd := exec.Command(testkit.Program(t, program), args...)
	cmd.Dir = dir
	cmd.Env = append(append(os.Environ(), "CGO_ENABLED=0"), env...)
	return proc.Start(t, proc.Local, cmd).WaitFor(8*time.Minute).Expect(t, 0)
}
