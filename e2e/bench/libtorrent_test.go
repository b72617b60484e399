package bench

import (
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/measure"
	"github.com/lanspread/lanspread/e2e/internal/proc"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Debian's python3-libtorrent belongs to Debian's own Python.
func torrentPeer(b *testing.B, args ...string) *exec.Cmd {
	return exec.Command(testkit.Program(b, "/usr/bin/python3"), append([]string{filepath.Join("testdata", "torrent_peer.py")}, args...)...)
}

// libtorrent is timed from the moment that every peer is told of all the others.
func (r room) libtorrent() measure.Contender {
	return measure.Contender{Name: "libtorrent", Run: func(b *testing.B) float64 {
		source := proc.Dir(b)
		r.game.LinkTo(b, source)
		torrent := filepath.Join(source, "game.torrent")
		proc.Run(b, r.hosts[0], torrentPeer(b, "make", filepath.Join(source, r.game.ID), torrent))

		var peers []*proc.Process
		var starters []io.Writer
		var earlier []string
		folders := append([]string{source}, r.playerFolders(b)...)
		for i, host := range r.hosts {
			cmd := torrentPeer(b, append([]string{"join", torrent, folders[i], host.IP().String()}, earlier...)...)
			starter, err := cmd.StdinPipe()
			if err != nil {
				b.Fatal(err)
			}
			peers, starters, earlier = append(peers, proc.Start(b, host, cmd)), append(starters, starter), append(earlier, host.IP().String())
		}
		awaitAll := func(word string) {
			deadline := time.Now().Add(longestRun)
			for _, peer := range peers {
				for ; !strings.Contains(peer.Stdout(), word); time.Sleep(10 * time.Millisecond) {
					if !peer.Running() || time.Now().After(deadline) {
						b.Fatalf("a libtorrent peer never got %s: %s", word, peer.Stderr())
					}
				}
			}
		}
		awaitAll("ready")
		began := time.Now()
		for _, starter := range starters {
			_, _ = io.WriteString(starter, "\n") // A dead peer is noticed below.
		}
		awaitAll("done")
		took := time.Since(began)
		for _, games := range folders[1:] {
			r.game.ExpectDownloaded(b, games)
		}
		return r.copies(took)
	}}
}
