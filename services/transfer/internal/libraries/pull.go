package libraries

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const pageTimeout = 20 * time.Second

func (s *Sync) serve(_ context.Context, _ *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var request wire.GetLibrary
	if err := frame.Decode(&request); err != nil {
		return err
	}
	own := s.current()
	if own.pages == nil {
		return wire.Refuse(wire.Busy, "the library has not been read yet")
	}
	_ = stream.SetWriteDeadline(time.Now().Add(pageTimeout)) // A dead stream fails the write too.
	if delta, ok := s.deltaSince(own, request.Known); ok {
		return wire.Write(stream, wire.TypeLibraryDelta, delta)
	}
	pages, err := own.pages()
	for i := 0; err == nil && i < len(pages); i++ {
		_ = stream.SetWriteDeadline(time.Now().Add(pageTimeout))
		_, err = stream.Write(pages[i])
	}
	return err
}

func (s *Sync) pull(ctx context.Context, request contract.PullRequest) (update contract.LibraryUpdate, err error) {
	peer, ok := s.network.Peer(request.PeerID)
	if !ok {
		return update, mesh.ErrGone
	}
	err = peer.Ask(ctx, wire.TypeGetLibrary, wire.GetLibrary{Known: request.Known}, func(stream mesh.Stream) (err error) {
		update, err = readUpdate(stream)
		return err
	})
	return update, err
}
