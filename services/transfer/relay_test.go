package transfer

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// playersOf starts downloads from a seed that have all met before it sends anything.
func playersOf(seed *pc, game content, count int, settings map[string]any) (players []*pc) {
	open := seed.passOnly(0)
	defer open()
	for i := range count {
		player := newPC(seed.t, fmt.Sprint("player ", i), settings)
		player.meet(players...)
		player.find(seed)
		players = append(players, player)
	}
	for _, player := range players {
		player.fetch(game.manifest())
	}
	return players
}

func TestPlayersRelayToEachOther(t *testing.T) {
	t.Parallel()
	for relay, copies := range map[bool][2]float64{true: {1, 2.5}, false: {4, 4}} {
		game := gameOf(60)
		seed := newSeed(t, "seed", game, map[string]any{"transfer.upload_mbit": map[bool]int{true: 16}[relay]})
		var fromSeed int64
		for _, player := range playersOf(seed, game, 4, map[string]any{"transfer.relay": relay}) {
			fromSeed += shareOf(player.finish(game), seed)
		}
		if sent := float64(fromSeed) / float64(game.manifest().Size()); sent < copies[0] || sent > copies[1] {
			t.Errorf("with relay %v the seed supplied %.2f copies to four players", relay, sent)
		}
	}
}

func TestRelayGivesOnlyVerifiedChunks(t *testing.T) {
	t.Parallel()
	game := gameOf(4)
	m, player := game.manifest(), newPC(t, "player", nil)
	put(t, filepath.Join(player.dir, archive), append(game[archive][:smallChunk:smallChunk], noise(9, 2*smallChunk)...))
	player.fetch(m)
	player.awaitState(contract.FetchWaiting)
	guest := newStranger(t)
	guest.Announce(chunkwire.FeatureRelay)
	player.meetStranger(guest)

	request := chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()}
	_, _, plain := guest.openChunks(nil, request)
	_, file := guest.getFile(chunkwire.TypeGetGameFileChunk, chunkwire.GetFile{GameID: gameID, RelativePath: archive, Length: 1})
	for i, err := range []error{plain, file, guest.getGame()} {
		if wire.CodeOf(err) != chunkwire.Closed {
			t.Errorf("request %d, which is no relay's, gave %v", i, err)
		}
	}
	request.Relay = true
	stream, opened, err := guest.openChunks(nil, request)
	must(t, err)
	reader := bufio.NewReader(stream)
	if have, err := chunkwire.ReadRecord(reader, 6); err != nil || !opened.Partial || have != (chunkwire.Record{Kind: chunkwire.Have, Value: 1}) {
		t.Errorf("it opened with %+v, %+v and %v", opened, have, err)
	}
	exchange(t, stream, reader, [][]byte{want(m, 0, 0), want(m, 1, 0)}, data(0), declined(1, chunkwire.Lacking))

	must(t, player.Settings.Update(map[string]any{"transfer.relay": false}))
	_, err = stream.Write(want(m, 0, 0))
	must(t, err)
	if got, err := answers(reader, 1); wire.CodeOf(err) != chunkwire.Closed {
		t.Errorf("with relay off: %v, %v", got, err)
	}
}

func TestRelayGoesOnThroughCommitAndInstall(t *testing.T) {
	t.Parallel()
	game := gameOf(4)
	m, seed, player := game.manifest(), newSeed(t, "seed", game, nil), newPC(t, "player", nil)
	player.find(seed)
	player.fetch(m)
	player.finish(game)
	guest := newStranger(t)
	guest.Announce(chunkwire.FeatureRelay)
	stream, _, err := player.meetStranger(guest).openChunks(nil, chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash(), Relay: true})
	must(t, err)
	reader := bufio.NewReader(stream)
	hash := m.Files[1].ChunkHash(0)
	script := append(chunkwire.Record{Kind: chunkwire.Want, Chunk: 4}.Append(nil), hash[:]...)
	scriptData := chunkwire.Record{Kind: chunkwire.Data, Chunk: 4, Value: len("start")}
	exchange(t, stream, reader, [][]byte{script}, scriptData)

	player.release(true)
	exchange(t, stream, reader, [][]byte{want(m, 0, 0), script}, data(0), declined(4, chunkwire.Lacking))
	if open := openFiles(t, filepath.Join(player.dir, gamedir.IncomingDir)); open > 0 {
		t.Errorf("%d files that the commit moves are open", open)
	}

	must(t, os.RemoveAll(filepath.Join(player.dir, gamedir.IncomingDir)))
	player.hold(game)
	player.operations.Delete(gameID)
	exchange(t, stream, reader, [][]byte{want(m, 1, 0), script}, data(1), scriptData)
}
