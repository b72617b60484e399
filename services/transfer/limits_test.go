package transfer

import (
	"bytes"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
)

func TestLimitsHoldAndChangeAtRunTime(t *testing.T) {
	t.Parallel()
	// At 2 Mbit/s the game would take longer than a test waits.
	const mbit, perSecond = 2, 250e3
	game := gameOf(260)
	set := func(p *pc, key string, value any) { must(p.t, p.Settings.Update(map[string]any{key: value})) }
	for name, limit := range map[string]func(seed, player *pc) (lift func()){
		"upload": func(seed, _ *pc) func() {
			set(seed, "transfer.upload_mbit", mbit)
			return func() { set(seed, "transfer.upload_mbit", 0) }
		},
		"download": func(_, player *pc) func() {
			set(player, "transfer.download_mbit", mbit)
			return func() { set(player, "transfer.download_mbit", 0) }
		},
		"playing": func(seed, _ *pc) func() {
			set(seed, "transfer.playing_upload_mbit", mbit)
			running := contract.Running.Own(seed.Bus, map[string]contract.Session{"other": {Game: true}})
			return func() { running.Delete("other") }
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			seed, player := newSeed(t, "seed", game, nil), newPC(t, "player", nil)
			lift := limit(seed, player)
			player.fetch(game.manifest())
			player.awaitState(contract.FetchWaiting)
			began := time.Now()
			player.find(seed)
			done := player.awaitBytes(4 * smallChunk).Progress.Done
			if allowed := perSecond * (time.Since(began).Seconds() + 0.1); float64(done) > allowed {
				t.Errorf("%d bytes came, and the limit allows %.0f", done, allowed)
			}
			lift()
			player.finish(game)
		})
	}
}

func TestMoreStreamsBuyNoLargerShare(t *testing.T) {
	t.Parallel()
	game := gameOf(2)
	m, seed := game.manifest(), newSeed(t, "seed", game, map[string]any{"transfer.upload_mbit": 8})
	uploads := contract.Uploads.Follow(seed.Bus, nil)
	download := func(streams int) (sent func() int64) {
		guest := seed.meetStranger(newStranger(t))
		for range streams {
			stream, _, err := guest.openChunks(nil, chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()})
			must(t, err)
			_, err = stream.Write(bytes.Repeat(want(m, 0, 0), 500))
			must(t, err)
		}
		return func() int64 {
			upload, _ := uploads.Get(gameID + "/" + guest.id)
			return upload.Bytes
		}
	}
	greedy, modest := download(10), download(1)
	testkit.Eventually(t, "both download", func() bool { return modest() > 0 })
	greedyBefore, modestBefore := greedy(), modest()
	testkit.Eventually(t, "both have got more", func() bool { return modest()-modestBefore > 400e3 })
	if ratio := float64(greedy()-greedyBefore) / float64(modest()-modestBefore); ratio > 3 {
		t.Errorf("ten streams got %.1f times as much as one", ratio)
	}
}
