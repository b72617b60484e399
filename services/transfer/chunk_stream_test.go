package transfer

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// answers reads so many Data and Decline records, and skips the data.
func answers(reader *bufio.Reader, count int) (records []chunkwire.Record, err error) {
	for len(records) < count {
		record, err := chunkwire.ReadRecord(reader, 1<<20)
		if record.Kind == chunkwire.Data {
			_, err = reader.Discard(record.Value)
		}
		if err != nil {
			return records, err
		} else if record.Kind != chunkwire.Have {
			records = append(records, record)
		}
	}
	return records, nil
}

func data(chunk int) chunkwire.Record {
	return chunkwire.Record{Kind: chunkwire.Data, Chunk: chunk, Value: smallChunk}
}

func declined(chunk, reason int) chunkwire.Record {
	return chunkwire.Record{Kind: chunkwire.Decline, Chunk: chunk, Value: reason}
}

func exchange(t *testing.T, stream mesh.Stream, reader *bufio.Reader, requests [][]byte, expected ...chunkwire.Record) {
	t.Helper()
	_, err := stream.Write(bytes.Join(requests, nil))
	must(t, err)
	if got, err := answers(reader, len(expected)); err != nil || !slices.Equal(got, expected) {
		t.Fatalf("got %v and %v, want %v", got, err, expected)
	}
}

func TestSeedAnswersEachWantOnce(t *testing.T) {
	t.Parallel()
	game := gameOf(10)
	m, seed := game.manifest(), newSeed(t, "seed", game, nil)
	stream, _, err := seed.meetStranger(newStranger(t)).openChunks(nil, chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()})
	must(t, err)
	reader := bufio.NewReader(stream)
	exchange(t, stream, reader, [][]byte{want(m, 1, chunkwire.IfUnsent)}, data(1))
	exchange(t, stream, reader, [][]byte{want(m, 1, chunkwire.IfUnsent)}, declined(1, chunkwire.SentElsewhere))
	exchange(t, stream, reader, [][]byte{want(m, 1, 0)}, data(1))
	otherHash := slices.Concat(want(m, 2, 0)[:chunkwire.HeaderSize], want(m, 3, 0)[chunkwire.HeaderSize:])
	exchange(t, stream, reader, [][]byte{otherHash}, declined(2, chunkwire.Lacking))

	must(t, stream.CloseWrite())
	if _, err := answers(reader, 1); err != io.EOF { //nolint:errorlint // Only a bare EOF is a clean end.
		t.Errorf("the stream ended with %v", err)
	}
}

func TestTCPLaneHasTheSameIdentityAndGate(t *testing.T) {
	t.Parallel()
	game := gameOf(10)
	m, seed := game.manifest(), newSeed(t, "seed", game, nil)
	guest, request := seed.meetStranger(newStranger(t)), chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()}
	port := func() uint16 {
		stream, opened, err := guest.openChunks(nil, request)
		must(t, err)
		stream.Abort()
		return opened.TCPPort
	}
	testkit.Eventually(t, "the seed offers TCP", func() bool { return port() != 0 })
	stream, err := lane.Dial(t.Context(), guest.Mesh, guest.to, port())
	must(t, err)
	_, _, err = guest.openChunks(stream, request)
	must(t, err)
	reader := bufio.NewReader(stream)
	exchange(t, stream, reader, [][]byte{want(m, 4, 0)}, data(4))

	// A key that has no QUIC connection has not passed the party's door.
	outsider := newStranger(t)
	sneaking, err := lane.Dial(t.Context(), outsider.Mesh, guest.to, port())
	if err == nil {
		_, _, err = outsider.openChunks(sneaking, request)
	}
	if err == nil {
		t.Error("an outsider was served")
	}

	seed.setGate(shut)
	_, err = stream.Write(want(m, 5, 0))
	must(t, err)
	if got, err := answers(reader, 1); wire.CodeOf(err) != chunkwire.Closed {
		t.Errorf("behind a shut gate: %v, %v", got, err)
	}
	seed.setGate(nil)
	must(t, seed.Settings.Update(map[string]any{"lane": "quic"}))
	testkit.Eventually(t, "the seed stops offering TCP", func() bool { return port() == 0 })
}

func TestRudeDownloaderCostsAnHonestOneNothing(t *testing.T) {
	t.Parallel()
	game := gameOf(100)
	m, seed := game.manifest(), newSeed(t, "seed", game, nil)
	rude, request := seed.meetStranger(newStranger(t)), chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()}
	for records, code := range map[string]wire.Code{
		string(bytes.Repeat(want(m, 0, 0), 3*chunkwire.MaxWaiting)): wire.TooLarge,
		"W\xff\xff\xff\xff\x00\x00\x00\x00":                         wire.Malformed,
		"D\x00\x00\x00\x00\x00\x00\x00\x01x":                        wire.Malformed,
	} {
		stream, _, err := rude.openChunks(nil, request)
		must(t, err)
		_, _ = io.WriteString(stream, records) // The refusal may cut it short.
		if _, err := answers(bufio.NewReader(stream), 3*chunkwire.MaxWaiting); wire.CodeOf(err) != code {
			t.Errorf("%.9q gave %v", records, err)
		}
	}
	// It takes all the streams it can, asks for much on each, and never reads.
	var greedy []mesh.Stream
	for {
		stream, _, err := rude.openChunks(nil, request)
		if wire.CodeOf(err) == wire.Busy {
			break
		}
		must(t, err)
		greedy = append(greedy, stream)
	}
	for _, stream := range greedy {
		_, err := stream.Write(bytes.Repeat(want(m, 0, 0), 500))
		must(t, err)
	}
	player := newPC(t, "player", nil)
	player.find(seed)
	player.fetch(m)
	player.finish(game)
	if len(greedy) > 32 {
		t.Errorf("one peer got %d streams", len(greedy))
	}
}

func TestAStreamSendsNoMoreChunksThanWereGranted(t *testing.T) {
	t.Parallel()
	game := gameOf(50)
	m, seed := game.manifest(), newSeed(t, "seed", game, nil)
	stream, _, err := seed.meetStranger(newStranger(t)).openChunks(nil, chunkwire.OpenChunks{GameID: gameID, ManifestHash: m.Hash()})
	must(t, err)
	seed.passOnly(20)
	for chunk := range 40 {
		_, err := stream.Write(want(m, chunk, 0))
		must(t, err)
	}
	if got, err := answers(bufio.NewReader(stream), 40); len(got) == 0 || len(got) > 20 || wire.CodeOf(err) != chunkwire.Closed {
		t.Errorf("20 grants gave %d chunks and %v", len(got), err)
	}
}
