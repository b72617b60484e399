package transfer

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// rot changes every chunk of the archive, in a way that size and time do not show.
func (p *pc) rot(game content) {
	put(p.t, filepath.Join(p.dir, archive), bytes.Repeat([]byte{0xee}, len(game[archive])))
	p.index(game.manifest())
}

func TestDownloadWaitsForItsOnlySource(t *testing.T) {
	t.Parallel()
	game := gameOf(40)
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	open := seed.passOnly(20)
	player.find(seed)
	player.fetch(game.manifest())
	player.awaitBytes(smallChunk)
	seed.stop()
	player.learn()
	player.await("says why it waits", func(row contract.Fetch) bool {
		return row.State == contract.FetchWaiting && row.Reason == "waiting for a peer that has arena" && row.Speed == 0
	})
	open()
	seed.start()
	player.find(seed)
	player.finish(game)
}

func TestNothingIsServedWhileInstallerIsSilent(t *testing.T) {
	t.Parallel()
	game := gameOf(10)
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	open := seed.passOnly(1)
	player.find(seed)
	player.fetch(game.manifest())
	player.await("says why it waits", func(row contract.Fetch) bool { return strings.Contains(row.Reason, "installer does not answer") })
	if traffic := seed.traffic(); traffic.BytesSent != 0 || traffic.GateRefusals == 0 {
		t.Errorf("the seed counted %+v", traffic)
	}
	open()
	player.finish(game)
}

func TestWrongBytesAreNeverWritten(t *testing.T) {
	t.Parallel()
	game := gameOf(20)
	bad, good, player := newSeed(t, "bad", game, nil), newSeed(t, "good", game, nil), newPC(t, "player", nil)
	bad.rot(game)
	open := good.passOnly(0)
	player.find(bad, good)
	player.fetch(game.manifest())
	testkit.Eventually(t, "a bad chunk has come", func() bool { return player.traffic().BadChunks > 0 })
	player.awaitState(contract.FetchWaiting)
	if written, _ := os.ReadFile(filepath.Join(player.dir, archive)); bytes.IndexByte(written, 0xee) >= 0 {
		t.Error("wrong bytes were written")
	}
	asked := bad.traffic().GateQuestions
	open()
	player.finish(game)
	if later := bad.traffic().GateQuestions; later != asked {
		t.Errorf("the bad source was asked %d more times", later-asked)
	}
}

func TestWrongBytesFromTheOnlySourceFailTheDownload(t *testing.T) {
	t.Parallel()
	game := gameOf(5)
	bad, player := newSeed(t, "Bob", game, nil), newPC(t, "player", nil)
	bad.rot(game)
	player.find(bad)
	player.fetch(game.manifest())
	if row := player.awaitState(contract.FetchFailed); !strings.Contains(row.Reason, "Bob sent wrong data") || row.VersionFile != nil {
		t.Errorf("it ended as %+v", row)
	}
}

func TestChangedPackageIsNeverMixedIn(t *testing.T) {
	t.Parallel()
	game := gameOf(40)
	seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	open := seed.passOnly(20)
	player.find(seed)
	player.fetch(game.manifest())
	player.awaitBytes(smallChunk)

	newer := game.with(archive, bytes.Repeat([]byte{0xee}, len(game[archive])))
	put(t, filepath.Join(seed.dir, archive), newer[archive])
	must(t, os.Chtimes(filepath.Join(seed.dir, archive), time.Time{}, time.Now().Add(time.Hour)))
	open()
	testkit.Eventually(t, "the seed rescans", func() bool { return seed.refreshes.Load() > 0 })
	seed.index(newer.manifest())
	player.find(seed)
	if row := player.awaitState(contract.FetchFailed); !strings.Contains(row.Reason, "changed at seed") {
		t.Errorf("it failed with %q", row.Reason)
	}
	written, _ := os.ReadFile(filepath.Join(player.dir, archive))
	if bytes.Contains(written, newer[archive][:16]) || player.traffic().BadChunks != 0 {
		t.Error("the seed sent bytes of the new package")
	}
}

func TestSilentSourceHoldsNothingUp(t *testing.T) {
	t.Parallel()
	game := gameOf(20)
	silent, good, player := newStranger(t), newSeed(t, "good", game, nil), newPC(t, "player", nil)
	asked := silent.acceptAndStall()
	player.meetStranger(silent)
	stalling := silent.holder(game.manifest())
	player.learn(stalling)
	player.fetch(game.manifest())
	<-asked
	player.await("says why it waits", func(row contract.Fetch) bool { return row.Reason == "stranger has stopped sending" })
	player.meet(good)
	player.learn(stalling, good.holder())
	player.finish(game)
}

func TestSourceThatBreaksTheProtocolHoldsNothingUp(t *testing.T) {
	t.Parallel()
	game := gameOf(8)
	good, player := newSeed(t, "good", game, nil), newPC(t, "player", nil)
	holders := []contract.Holder{good.holder()}
	var dropped []<-chan struct{}
	for _, records := range []string{
		"D\x00\x00\x00\x00\x7f\xff\xff\xff", "D\xff\xff\xff\xff\x00\x00\x00\x01x", "D\x00\x00\x00\x00\x00\x00\x00\x00",
		"H\x00\x00\x00\x01\x7f\xff\xff\xff", "N\x00\x00\x00\x01\x00\x00\x00\x01", "?????????", "\x00\xff\xff\xff?????",
	} {
		rude := newStranger(t)
		dropped = append(dropped, rude.acceptAndSay(records))
		player.meetStranger(rude)
		holders = append(holders, rude.holder(game.manifest()))
	}
	open := good.passOnly(0)
	player.meet(good)
	player.learn(holders...)
	player.fetch(game.manifest())
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	for i, gone := range dropped {
		select {
		case <-gone:
		case <-ctx.Done():
			t.Fatalf("rude source %d was not dropped", i)
		}
	}
	open()
	player.finish(game)
}

func TestSourceWithoutFeaturesIsAskedChunkByChunk(t *testing.T) {
	t.Parallel()
	game := gameOf(30)
	plain, player := newStranger(t), newPC(t, "player", nil)
	plain.serveFileChunks(game)
	player.meetStranger(plain)
	player.learn(plain.holder(game.manifest()))
	player.fetch(game.manifest())
	player.finish(game)
}
