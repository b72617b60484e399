package libraries

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// announceGap is the least time between announcements to one peer. Whatever
// changes meanwhile goes out as one delta.
const announceGap = 250 * time.Millisecond

// announce tells one peer of each revision. It sends the next only when the last
// has been taken, so a slow peer holds up no other and gets no backlog.
func (s *Sync) announce(peer *mesh.Peer) {
	ctx := peer.Context()
	for told := (contract.Revision{}); ctx.Err() == nil; {
		own := s.current()
		if own.Revision == told {
			select {
			case <-ctx.Done():
			case <-own.outdated:
			}
			continue
		}
		kind, message := s.announcement(own, told)
		if peer.Tell(ctx, kind, message) != nil {
			_ = pace.Pause(ctx, time.Second)
			continue
		}
		told = own.Revision
		_ = pace.Pause(ctx, announceGap)
	}
}

func (s *Sync) announcement(own *edition, told contract.Revision) (kind string, message any) {
	if delta, ok := s.deltaSince(own, told); ok {
		return wire.TypeLibraryDelta, delta
	}
	summary := wire.LibrarySummary{PeerID: s.network.ID()}
	summary.Summary.Revision, summary.Summary.GameCount = own.Revision, len(own.Games)
	return wire.TypeLibrarySummary, summary
}

// deltaSince reports false if known is forgotten, or the delta is over a page.
func (s *Sync) deltaSince(own *edition, known contract.Revision) (wire.LibraryDelta, bool) {
	delta, ok := own.Since(known)
	message := wire.LibraryDelta{PeerID: s.network.ID(), Delta: delta}
	frame, err := wire.Encode(wire.TypeLibraryDelta, message)
	return message, ok && err == nil && len(frame) <= maxPage
}

func (s *Sync) hearSummary(_ context.Context, peer *mesh.Peer, frame wire.Frame, _ mesh.Stream) error {
	var message wire.LibrarySummary
	if err := frame.Decode(&message); err != nil {
		return err
	}
	if err := checkRevision(message.Summary.Revision); err != nil {
		return err
	}
	s.note(peer, message.Summary.Revision, nil)
	return nil
}

func (s *Sync) hearDelta(_ context.Context, peer *mesh.Peer, frame wire.Frame, _ mesh.Stream) error {
	delta, err := decodeDelta(frame)
	if err == nil {
		s.note(peer, delta.To(), delta)
	}
	return err
}

// note keeps the latest announcement only, so a late one must not replace it.
func (s *Sync) note(peer *mesh.Peer, revision contract.Revision, delta *contract.Delta) {
	s.links.Update(peer, func(link *contract.Link) {
		if revision.LibraryID != link.Library.LibraryID || revision.Rev > link.Library.Rev || link.Library.Digest == "" {
			link.Library, link.Delta = revision, delta
		}
	})
}
