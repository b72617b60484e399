package serve

import (
	"context"
	"sync"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// ledger is shared by the streams about one package, and ends with the last of them.
type ledger struct {
	mu      sync.Mutex
	sent    *schedule.Ledger
	streams int
}

func (s *Server) openChunks(ctx context.Context, peer *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var request chunkwire.OpenChunks
	if err := frame.Decode(&request); err != nil {
		return err
	}
	if request.ManifestHash == "" {
		return wire.Refuse(wire.Malformed, "the request names no manifest hash")
	}
	c, err := s.claim(ctx, peer, stream, request.GameID, request.Relay && peer.Has(chunkwire.FeatureRelay))
	if err != nil {
		return err
	}
	defer c.end()
	chunks, download, err := c.locate(request.ManifestHash)
	if err != nil {
		return err
	}
	if err := wire.Write(c, chunkwire.TypeChunksOpen, chunkwire.ChunksOpen{Partial: download != nil, TCPPort: s.TCPPort()}); err != nil {
		return err
	}
	if request.Extra {
		download = nil
	}
	shared := s.joinLedger(chunks)
	defer s.leaveLedger(chunks)
	gate := newGrants(func() (contract.Grant, error) { return c.ask(chunks.Hash) })
	return (&chunkStream{claim: c, chunks: chunks, ledger: shared, grants: gate, download: download}).serve()
}

// locate finds the package with this hash: finished, or else being downloaded.
func (c *claim) locate(manifestHash string) (*layout.Layout, *store.Store, error) {
	grant, err := c.ask(manifestHash)
	if err != nil {
		return nil, nil, err
	}
	if !grant.Relaying {
		local, err := c.server.packages.matching(c.ctx, c.game, manifestHash)
		if err != nil {
			return nil, nil, err
		}
		return local.layout, nil, nil
	}
	download, _ := c.server.Relayed(c.game)
	if download == nil || download.Hash != manifestHash {
		return nil, nil, wire.Refuse(chunkwire.Closed, "it is busy with %s itself", c.game)
	}
	return download.Layout, download, nil
}

func (s *Server) joinLedger(chunks *layout.Layout) *ledger {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ledgers[chunks.Hash] == nil {
		s.ledgers[chunks.Hash] = &ledger{sent: schedule.NewLedger(chunks.Count())}
	}
	s.ledgers[chunks.Hash].streams++
	return s.ledgers[chunks.Hash]
}

func (s *Server) leaveLedger(chunks *layout.Layout) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ledgers[chunks.Hash].streams--; s.ledgers[chunks.Hash].streams == 0 {
		delete(s.ledgers, chunks.Hash)
	}
}
