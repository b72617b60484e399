package transfer

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestDownloadAsksTheGateBeforeEveryChunk(t *testing.T) {
	t.Parallel()
	game := gameOf(100)
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	player.find(seed)
	remote, err := contract.FetchManifest.Call(t.Context(), player.Bus, contract.GameRef{ID: gameID})
	must(t, err)
	player.fetch(remote.Manifest)
	row := player.finish(game)

	size := remote.Manifest.Size()
	if row.Progress != (contract.Progress{Done: size, Total: size}) || shareOf(row, seed) != size || row.Sources[0].Name != "seed" {
		t.Errorf("the last report is %+v", row)
	}
	if len(row.Map) != 102 || slices.Min(row.Map) != 2 || slices.Max(row.Map) != 2 {
		t.Errorf("the map is %v", row.Map)
	}
	if _, err := os.Stat(filepath.Join(player.dir, gamedir.VersionFile)); err == nil {
		t.Error("transfer wrote version.ini")
	}
	// One question each for the manifest, the stream and the 102 chunks.
	if sent := seed.traffic(); sent.GateQuestions < 104 || player.traffic().BytesReceived != size {
		t.Errorf("the seed counted %+v", sent)
	}
	unlock, err := gamedir.LockPackage(player.dir)
	must(t, err)
	unlock()
}

func TestDownloadDrawsOnAllSources(t *testing.T) {
	t.Parallel()
	game := gameOf(150)
	limited := map[string]any{"transfer.upload_mbit": 20}
	seeds := []*pc{newSeed(t, "a", game, limited), newSeed(t, "b", game, limited), newSeed(t, "c", game, limited)}
	player := newPC(t, "player", nil)
	player.find(seeds...)
	player.fetch(game.manifest())
	player.await("shows speed and time left", func(row contract.Fetch) bool {
		return row.Speed > 0 && row.SecondsLeft > 0 && row.Sources[0].Speed > 0 && row.Sources[0].Lane == "quic"
	})
	uploads := contract.Uploads.Follow(seeds[0].Bus, nil)
	testkit.Eventually(t, "the seed lists its upload", func() bool {
		upload, _ := uploads.Get(gameID + "/" + player.Identity.PeerID)
		return upload.Name == "player" && upload.Bytes > 0
	})
	row := player.finish(game)
	for _, seed := range seeds {
		if shareOf(row, seed) == 0 {
			t.Errorf("%s gave nothing: %+v", seed.name, row.Sources)
		}
	}
}

func TestSourcesAreMatchedFileByFile(t *testing.T) {
	t.Parallel()
	game := gameOf(20)
	other := game.with("game_start.cmd", []byte("edited")).with("a.txt", noise(2, 3*smallChunk))
	exact, edited, player := newSeed(t, "exact", game, nil), newSeed(t, "edited", other, nil), newPC(t, "player", nil)
	player.find(edited)
	player.fetch(game.manifest())
	row := player.awaitState(contract.FetchWaiting)
	if row.Progress.Total-row.Progress.Done != int64(len("start")) || !strings.Contains(row.Reason, "those here have another") {
		t.Errorf("with only the edited copy: %+v", row)
	}
	player.find(exact, edited)
	if row := player.finish(game); shareOf(row, exact) != int64(len("start")) {
		t.Errorf("the shares are %+v", row.Sources)
	}
}

func TestOnlyChunksThatDifferAreFetched(t *testing.T) {
	t.Parallel()
	old := gameOf(30).with("data/big.pak", noise(3, 10*smallChunk))
	patched := func(path string, at int) []byte {
		data := slices.Clone(old[path])
		data[at]++
		return data
	}
	game := old.with(archive, patched(archive, 5*smallChunk)).with("data/big.pak", patched("data/big.pak", 0))
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	for path, data := range old.with(archive, append(old[archive], "left over"...)) {
		put(t, filepath.Join(player.dir, path), data)
	}
	player.find(seed)
	player.fetch(game.manifest())
	row := player.finish(game)
	if got, want := player.traffic().BytesReceived, int64(2*smallChunk+len("20240101")); got != want || !slices.Contains(row.Map, 1) {
		t.Errorf("fetched %d bytes, want %d; the map is %v", got, want, row.Map)
	}
	if kept, _ := os.ReadFile(filepath.Join(player.dir, "data/big.pak")); !bytes.Equal(kept, old["data/big.pak"]) {
		t.Error("the old file was changed before the commit")
	}
}

func TestResumeAfterARestartFetchesOnlyTheRest(t *testing.T) {
	t.Parallel()
	game := gameOf(50)
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	open := seed.passOnly(35)
	player.find(seed)
	player.fetch(game.manifest())
	before := player.awaitBytes(10 * smallChunk).Progress
	player.stop()
	open()
	player.start()
	player.find(seed)
	player.fetch(game.manifest())
	player.finish(game)
	if got, most := player.traffic().BytesReceived, before.Total-before.Done+8; got > most {
		t.Errorf("fetched %d bytes, and only %d were missing", got, most)
	}
}

func TestDownloadEndsWithItsTicket(t *testing.T) {
	t.Parallel()
	player := newPC(t, "player", nil)
	player.fetch(gameOf(3).manifest())
	player.awaitState(contract.FetchWaiting)
	if _, err := gamedir.LockPackage(player.dir); !errors.Is(err, gamedir.ErrInUse) {
		t.Fatalf("the package is not locked: %v", err)
	}
	player.operations.Put(gameID, contract.Operation{Ticket: "another", ID: gameID})
	testkit.Eventually(t, "the download is gone", func() bool { return len(player.fetches.Rows()) == 0 })
	unlock, err := gamedir.LockPackage(player.dir)
	must(t, err)
	unlock()
}

func TestDownloadWritesThroughNoLink(t *testing.T) {
	t.Parallel()
	game := gameOf(3)
	for link, to := range map[string]string{archive: "local/save", gamedir.IncomingDir: "local"} {
		player := newPC(t, "player", nil)
		save := filepath.Join(player.dir, "local", "save")
		put(t, save, []byte("mine"))
		if err := os.Symlink(to, filepath.Join(player.dir, link)); err != nil {
			t.Skipf("missing: symbolic links: %v", err)
		}
		player.fetch(game.manifest())
		row := player.awaitState(contract.FetchFailed)
		kept, _ := os.ReadFile(save)
		if entries, _ := os.ReadDir(filepath.Dir(save)); string(kept) != "mine" || len(entries) != 1 || !strings.Contains(row.Reason, "is a link") {
			t.Errorf("with %s as a link: %q, %v, %q", link, kept, entries, row.Reason)
		}
	}
}

func TestStartFetchRefusesUnsafeTargets(t *testing.T) {
	t.Parallel()
	player := newPC(t, "player", nil)
	m := content{archive: []byte("x"), gamedir.VersionFile: nil}.manifest()
	for _, path := range []string{"local/save", "LOCAL/save", "../other/x", "", "Version.ini", gamedir.IntentFile, gamedir.IncomingDir + "/../local/x"} {
		request := contract.FetchRequest{Ticket: "t", Dir: player.dir, Manifest: *m, Targets: []contract.Target{{Path: path}, {}}}
		if _, err := contract.StartFetch.Call(t.Context(), player.Bus, request); bus.CodeOf(err) != contract.Invalid {
			t.Errorf("%q gave %v", path, err)
		}
	}
}
