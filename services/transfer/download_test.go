package transfer

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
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
