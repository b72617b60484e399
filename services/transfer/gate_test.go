package transfer

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

var fileRequests = []string{chunkwire.TypeGetGameFileData, chunkwire.TypeGetGameFileChunk}

func shut(context.Context) error { return errors.New("no") }

func TestSpecifiedRequestsServeFilesAndRanges(t *testing.T) {
	t.Parallel()
	game := gameOf(5)
	seed := newSeed(t, "seed", game, nil)
	guest := seed.meetStranger(newStranger(t))
	for path, want := range game {
		if got, err := guest.getFile(chunkwire.TypeGetGameFileData, chunkwire.GetFile{GameID: gameID, RelativePath: path}); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s came wrong: %v", path, err)
		}
	}
	got, err := guest.getFile(chunkwire.TypeGetGameFileChunk, chunkwire.GetFile{GameID: gameID, RelativePath: archive, Offset: 10, Length: smallChunk})
	if err != nil || !bytes.Equal(got, game[archive][10:][:smallChunk]) {
		t.Errorf("the range came wrong: %v", err)
	}
	for _, r := range [][2]int64{{-1, 1}, {0, -1}, {5 * smallChunk, 1}, {1, math.MaxInt64}, {math.MaxInt64, math.MaxInt64}} {
		_, err := guest.getFile(chunkwire.TypeGetGameFileChunk, chunkwire.GetFile{GameID: gameID, RelativePath: archive, Offset: r[0], Length: r[1]})
		if wire.CodeOf(err) != wire.Malformed {
			t.Errorf("the range %v gave %v", r, err)
		}
	}
}

func TestEveryRequestIsRefusedOnceTheGateShuts(t *testing.T) {
	t.Parallel()
	game := gameOf(5)
	seed := newSeed(t, "seed", game, nil)
	guest := seed.meetStranger(newStranger(t))
	must(t, guest.getGame())
	seed.setGate(shut)
	_, _, err := guest.openChunks(nil, chunkwire.OpenChunks{GameID: gameID, ManifestHash: game.manifest().Hash()})
	errs := []error{err, guest.getGame()}
	for _, kind := range fileRequests {
		_, err := guest.getFile(kind, chunkwire.GetFile{GameID: gameID, RelativePath: archive, Length: 1})
		errs = append(errs, err)
	}
	for i, err := range errs {
		if wire.CodeOf(err) != chunkwire.Closed {
			t.Errorf("request %d gave %v", i, err)
		}
	}
}

func TestWholeFileStopsAtTheFirstChunkWithoutAGrant(t *testing.T) {
	t.Parallel()
	seed := newSeed(t, "seed", gameOf(10), nil)
	guest := seed.meetStranger(newStranger(t))
	seed.passOnly(3)
	_, err := guest.getFile(chunkwire.TypeGetGameFileData, chunkwire.GetFile{GameID: gameID, RelativePath: archive})
	if sent := seed.traffic().BytesSent; err == nil || sent != 3*smallChunk {
		t.Errorf("three grants gave %d bytes and %v", sent, err)
	}
}

func TestOnlyFilesOfTheManifestAreServed(t *testing.T) {
	t.Parallel()
	game := gameOf(1)
	seed := newSeed(t, "seed", game, nil)
	guest := seed.meetStranger(newStranger(t))
	secrets := []string{"local/save", gamedir.IntentFile, gamedir.BackupDir + "/save", gamedir.VersionTemp, "unlisted.txt", "../other/file"}
	for _, path := range secrets {
		put(t, filepath.Join(seed.dir, path), []byte("secret"))
	}
	refused := func(path string, code wire.Code) {
		for _, kind := range fileRequests {
			if data, err := guest.getFile(kind, chunkwire.GetFile{GameID: gameID, RelativePath: path, Length: 1}); wire.CodeOf(err) != code {
				t.Errorf("%s of %q gave %q, %v", kind, path, data, err)
			}
		}
	}
	for _, path := range append(secrets, "LOCAL/save", "./local/save", "server/../local/save", `local\save`, filepath.Join(seed.dir, "local/save"), "server", "") {
		refused(path, wire.NotFound)
	}
	// Not even a damaged index opens the way.
	seed.index(game.with("local/save", []byte("secret")).manifest())
	testkit.Eventually(t, "the damaged index is in use", func() bool { return guest.getGame() != nil })
	refused("local/save", chunkwire.Closed)
}

func TestNothingIsServedThroughALink(t *testing.T) {
	t.Parallel()
	secret := []byte("secret")
	game := gameOf(1).with("out.txt", secret).with("in.txt", secret).with("out/file", secret).with("in/file", secret)
	seed := newSeed(t, "seed", game, nil)
	put(t, filepath.Join(seed.Games, "other", "file"), secret)
	put(t, filepath.Join(seed.dir, "local", "file"), secret)
	for link, to := range map[string]string{"out.txt": "../other/file", "in.txt": "local/file", "out": "../other", "in": "local"} {
		must(t, os.RemoveAll(filepath.Join(seed.dir, link)))
		if err := os.Symlink(to, filepath.Join(seed.dir, link)); err != nil {
			testkit.Missing(t, "symbolic links: "+err.Error())
		}
	}
	// The stamps are those of what the links lead to.
	seed.index(game.manifest())
	guest := seed.meetStranger(newStranger(t))
	for _, path := range []string{"out.txt", "in.txt", "out/file", "in/file"} {
		if data, err := guest.getFile(chunkwire.TypeGetGameFileData, chunkwire.GetFile{GameID: gameID, RelativePath: path}); wire.CodeOf(err) != chunkwire.Changed {
			t.Errorf("%s gave %q, %v", path, data, err)
		}
	}
}

func TestReleaseCancelsAGrantOnItsWay(t *testing.T) {
	t.Parallel()
	seed := newSeed(t, "seed", gameOf(1), nil)
	guest := seed.meetStranger(newStranger(t))
	seed.setGate(func(context.Context) error {
		seed.release(false)
		return nil
	})
	data, err := guest.getFile(chunkwire.TypeGetGameFileData, chunkwire.GetFile{GameID: gameID, RelativePath: archive})
	if err == nil || len(data) > 0 || seed.traffic().BytesSent > 0 {
		t.Errorf("got %d bytes and %v", len(data), err)
	}
}

// openFiles counts this process's handles below dir.
func openFiles(t *testing.T, dir string) (count int) {
	if runtime.GOOS != "linux" {
		t.Skip("missing: /proc")
	}
	handles, _ := filepath.Glob("/proc/self/fd/*")
	for _, handle := range handles {
		if path, _ := os.Readlink(handle); strings.HasPrefix(path, dir) {
			count++
		}
	}
	return count
}

func TestReleaseClosesFilesWithoutWaitingOnAPeer(t *testing.T) {
	t.Parallel()
	seed := newSeed(t, "seed", gameOf(160), nil)
	guest := seed.meetStranger(newStranger(t))
	stream, err := guest.to.Open(t.Context())
	must(t, err)
	must(t, wire.Write(stream, chunkwire.TypeGetGameFileData, chunkwire.GetFile{GameID: gameID, RelativePath: archive}))
	testkit.Eventually(t, "the seed is sending", func() bool { return seed.traffic().BytesSent > 0 && openFiles(t, seed.dir) > 0 })
	seed.release(false)
	if open := openFiles(t, seed.dir); open > 0 {
		t.Errorf("%d files are still open", open)
	}
	must(t, stream.SetReadDeadline(time.Now().Add(testkit.Patience)))
	if _, err := io.ReadAll(stream); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("the cut stream ended with %v", err)
	}
}
