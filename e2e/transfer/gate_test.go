package transfer_test

import (
	"encoding/base64"
	"encoding/binary"
	"os"
	"slices"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

var (
	served  = []string{"Game", "FileData", "FileData"}
	refused = []string{"closed", "closed", "closed"}
)

// askAllThree returns the answers to GetGame, GetGameFileData and GetGameFileChunk.
func (c *client) askAllThree(id, path string) (replies []string) {
	for _, kind := range []string{"GetGame", "GetGameFileData", "GetGameFileChunk"} {
		stream, reply, _ := c.ask(kind, object{"game_id": id, "relative_path": path, "offset": 0, "length": 1})
		stream.CancelRead(0)
		stream.CancelWrite(0)
		replies = append(replies, reply)
	}
	return replies
}

func (c *client) expect(id, path string, want []string) {
	c.t.Helper()
	if got := c.askAllThree(id, path); !slices.Equal(got, want) {
		c.t.Errorf("%s/%s gave %v, want %v", id, path, got, want)
	}
}

func TestGateNeedsCatalogAndVersionFileAndKeepsLocalPrivate(t *testing.T) {
	t.Parallel()
	game := fixture.Game(t, "doom", fixture.Files{"save": "mine"})
	seed := node.New(t, "seed", node.With(game))
	fixture.Game(t, "unlisted", fixture.Files{"a": "b"}).CopyTo(t, seed.Games)
	seed.Start().WaitIndexed().Run("install", game.ID)
	c := connect(t, seed)
	c.expect(game.ID, "doom.eti", served)
	c.expect("unlisted", "unlisted.eti", refused)
	for _, path := range []string{"local/save", "LOCAL/save", "./local/save", "x/../local/save", "../doom/local/save", ".lanspread.json"} {
		c.expect(game.ID, path, []string{"Game", "not_found", "not_found"})
	}
	// No wait for a rescan: the very next request is refused.
	must(t, os.Remove(seed.Path(game.ID, "version.ini")))
	c.expect(game.ID, "doom.eti", refused)
}

func TestGateIsShutDuringAnOperationEvenWithAnEarlierManifest(t *testing.T) {
	t.Parallel()
	old, newer := fixture.Game(t, "doom", fixture.Files{"a": "b"}), fixture.Random(t, "doom", 4*fixture.MB).WithVersion("20250101")
	seed := node.Start(t, "seed", node.With(newer), node.Env("LANSPREAD_TRANSFER_UPLOAD_MBIT=0.1")).WaitIndexed()
	player := node.Start(t, "player", node.With(old), node.Peer(seed)).WaitIndexed()
	player.WaitGame(old.ID, "offered in a newer version", func(g node.Game) bool { return g.LatestVersion == "20250101" })
	c := connect(t, player)
	c.expect(old.ID, "doom.eti", served)
	player.Begin("download", old.ID)
	testkit.Eventually(t, "the gate shuts", func() bool { return slices.Equal(c.askAllThree(old.ID, "doom.eti"), refused) })
	player.WaitGame(old.ID, "downloading", func(g node.Game) bool { return g.Operation != "" })
	c.expect(old.ID, "doom.eti", refused)
}

func TestASecondClientCanFetchAChunk(t *testing.T) {
	t.Parallel()
	game := fixture.Random(t, "doom", fixture.MB)
	c := connect(t, node.Start(t, "seed", node.With(game)).WaitIndexed())
	stream, _, head := c.ask("GetGame", object{"game_id": game.ID})
	_, page := c.read(stream)
	files, _ := page["files"].([]any)
	archive, _ := files[0].(object)
	encoded, _ := archive["chunks"].(string)
	hashes, err := base64.StdEncoding.DecodeString(encoded)
	must(t, err)

	stream, _, _ = c.ask("OpenChunks", object{"game_id": game.ID, "manifest_hash": head["manifest_hash"]})
	_, err = stream.Write(append([]byte("W\x00\x00\x00\x01\x00\x00\x00\x00"), hashes[32:64]...))
	must(t, err)
	const chunkSize = 64 << 10
	var chunk []byte
	for len(chunk) < chunkSize {
		record := c.take(stream, 9)
		if string(record[:5]) != "D\x00\x00\x00\x01" {
			t.Fatalf("got the record %q", record)
		}
		chunk = append(chunk, c.take(stream, int(binary.BigEndian.Uint32(record[5:])))...)
	}
	if string(chunk) != fixture.ReadFile(t, game.Dir+"/doom.eti")[chunkSize:2*chunkSize] {
		t.Error("the chunk came wrong")
	}
}
