package bench

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// timeRsync fetches a package from rsync's daemon into a games folder.
func timeRsync(b *testing.B, game *fixture.Package, from, to *lan.Host, games string) time.Duration {
	b.Helper()
	rsync := testkit.Program(b, "rsync")
	config := filepath.Join(proc.Dir(b), "rsyncd.conf")
	fixture.WriteFile(b, config, fmt.Sprintf("use chroot = no\nreverse lookup = no\nlog file = /dev/null\n[game]\npath = %s\n", game.Dir))
	proc.Start(b, from, exec.Command(rsync, "--daemon", "--no-detach", "--config", config))
	testkit.Eventually(b, "rsync listens", func() bool {
		conn, err := to.DialContext(b.Context(), "tcp", from.Addr(873))
		return err == nil && conn.Close() == nil
	})

	source := fmt.Sprintf("rsync://%s/game/", from.IP())
	fetch := proc.Start(b, to, exec.Command(rsync, "-rtW", source, filepath.Join(games, game.ID)))
	took := fetch.WaitFor(longestRun).Expect(b, 0).Took
	game.ExpectDownloaded(b, games)
	return took
}
