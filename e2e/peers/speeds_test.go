package peers_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestWallScreenHearsOfOtherPeersSpeeds(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	game := fixture.Random(t, "doom", 20*fixture.MB)
	node.Start(t, "seed", node.On(party.Host()), node.With(game))
	player := node.Start(t, "player", node.On(party.Host().Limit(2*lan.Mbit)))
	wall := node.Start(t, "wall", node.On(party.Host()), node.Env("LANSPREAD_PUBLIC_LISTEN=127.0.0.1:8080"))
	speeds := func(what string, holds func(seed, player contract.Speeds) bool) {
		t.Helper()
		testkit.Eventually(t, what, func() bool {
			response, err := wall.HTTP().Get("http://127.0.0.1:8080/public/v1/wall")
			if err != nil {
				return false
			}
			defer response.Body.Close()
			var shown struct{ Peers []contract.Peer }
			_ = json.NewDecoder(response.Body).Decode(&shown)
			byName := map[string]contract.Speeds{}
			for _, peer := range shown.Peers {
				byName[peer.Name] = peer.Speeds
			}
			time.Sleep(100 * time.Millisecond)
			return len(byName) >= 2 && holds(byName["seed"], byName["player"])
		})
	}
	player.WaitSources(game.ID, 1)
	player.Begin("download", game.ID)
	speeds("the download shows at both ends", func(seed, player contract.Speeds) bool { return seed.UploadSpeed > 0 && player.DownloadSpeed > 0 })
	player.Run("cancel", game.ID)
	speeds("both are at rest", func(seed, player contract.Speeds) bool { return seed == contract.Speeds{} && player == seed })
}
