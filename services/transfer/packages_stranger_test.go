package transfer

import (
	"context"
	"io"
	"sync"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// stranger is a peer that says whatever a test has it say.
type stranger struct {
	*mesh.Mesh
	t  *testing.T
	id string
	// to is its connection to the PC under test.
	to *mesh.Peer
}

func newStranger(t *testing.T) *stranger {
	who, err := identity.Load(t.TempDir())
	must(t, err)
	network, err := mesh.Listen(mesh.Config{Identity: who, Name: "stranger", Listen: "127.0.0.1:0", Log: testkit.Logger(t)})
	must(t, err)
	t.Cleanup(network.Close)
	return &stranger{Mesh: network, t: t, id: who.PeerID}
}

func (p *pc) meetStranger(s *stranger) *stranger {
	s.Start()
	var err error
	s.to, err = s.Dial(p.t.Context(), p.network.Addr(), "")
	must(p.t, err)
	testkit.Eventually(p.t, "the stranger is admitted", func() bool {
		_, admitted := p.network.Peer(s.id)
		return admitted
	})
	return s
}

func (s *stranger) holder(m *manifest.Manifest) contract.Holder {
	return contract.Holder{PeerID: s.id, Name: "stranger", Version: m.Version, ManifestHash: m.Hash()}
}

func (s *stranger) accept(opened chunkwire.ChunksOpen, then func(mesh.Stream)) {
	s.Announce(chunkwire.FeatureStreams)
	s.Handle(chunkwire.TypeOpenChunks, func(_ context.Context, _ *mesh.Peer, _ wire.Frame, stream mesh.Stream) error {
		err := wire.Write(stream, chunkwire.TypeChunksOpen, opened)
		then(stream)
		return err
	})
}

// acceptAndStall takes requests and answers none. The channel is closed by the first.
func (s *stranger) acceptAndStall() <-chan struct{} {
	asked := make(chan struct{})
	tell := sync.OnceFunc(func() { close(asked) })
	s.accept(chunkwire.ChunksOpen{}, func(stream mesh.Stream) {
		_, _ = stream.Read(make([]byte, 1))
		tell()
		_, _ = io.Copy(io.Discard, stream)
	})
	return asked
}

// acceptAndSay sends records unasked. The channel is closed when the downloader hangs up.
func (s *stranger) acceptAndSay(records string) <-chan struct{} {
	dropped := make(chan struct{})
	tell := sync.OnceFunc(func() { close(dropped) })
	s.accept(chunkwire.ChunksOpen{Partial: true}, func(stream mesh.Stream) {
		_, _ = io.WriteString(stream, records)
		_, _ = io.Copy(io.Discard, stream)
		tell()
	})
	return dropped
}

func (s *stranger) serveFileChunks(game content) {
	s.Handle(chunkwire.TypeGetGameFileChunk, func(_ context.Context, _ *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
		var request chunkwire.GetFile
		err := frame.Decode(&request)
		if err == nil {
			err = wire.Write(stream, chunkwire.TypeFileData, chunkwire.FileData{Length: request.Length})
		}
		if err == nil {
			_, err = stream.Write(game[request.RelativePath][request.Offset:][:request.Length])
		}
		return err
	})
}

// getFile makes a request that FileData answers, and returns the bytes that came.
func (s *stranger) getFile(kind string, request chunkwire.GetFile) (data []byte, err error) {
	err = s.to.Ask(s.t.Context(), kind, request, func(stream mesh.Stream) error {
		if err = chunkwire.Expect(stream, chunkwire.TypeFileData, nil); err == nil {
			data, err = io.ReadAll(stream)
		}
		return err
	})
	return data, err
}

func (s *stranger) getGame() error {
	return s.to.Ask(s.t.Context(), chunkwire.TypeGetGame, chunkwire.GetGame{GameID: gameID}, func(stream mesh.Stream) error {
		return chunkwire.Expect(stream, chunkwire.TypeGame, nil)
	})
}

// openChunks uses a new QUIC stream if it is given none.
func (s *stranger) openChunks(stream mesh.Stream, request chunkwire.OpenChunks) (mesh.Stream, chunkwire.ChunksOpen, error) {
	var opened chunkwire.ChunksOpen
	var err error
	if stream == nil {
		stream, err = s.to.Open(s.t.Context())
		must(s.t, err)
	}
	s.t.Cleanup(stream.Abort)
	if err = wire.Write(stream, chunkwire.TypeOpenChunks, request); err == nil {
		err = chunkwire.Expect(stream, chunkwire.TypeChunksOpen, &opened)
	}
	return stream, opened, err
}

// want is a Want record for a chunk of the manifest's first file.
func want(m *manifest.Manifest, chunk, flags int) []byte {
	hash := m.Files[0].ChunkHash(chunk)
	return append(chunkwire.Record{Kind: chunkwire.Want, Chunk: chunk, Value: flags}.Append(nil), hash[:]...)
}
