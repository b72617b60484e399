// Package libraries carries library news: it announces this node's revisions to
// every peer, and hands theirs, checked, to discovery.
package libraries

import (
	"context"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/libsync"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/transfer/internal/links"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Sync is library sync for one mesh.
type Sync struct {
	conn    *bus.Conn
	network *mesh.Mesh
	links   *links.Table

	mu  sync.Mutex
	own *edition
}

// edition is one revision of this node's library.
type edition struct {
	libsync.Journal
	// pages encodes the snapshot once for all who ask.
	pages func() ([][]byte, error)
	// outdated is closed when there is a later edition.
	outdated chan struct{}
}

// New puts the handlers in place.
func New(conn *bus.Conn, network *mesh.Mesh, table *links.Table) *Sync {
	s := &Sync{conn: conn, network: network, links: table, own: &edition{outdated: make(chan struct{})}}
	network.Handle(wire.TypeLibrarySummary, mesh.Limit(10, 20, s.hearSummary))
	network.Handle(wire.TypeLibraryDelta, mesh.Limit(10, 20, s.hearDelta))
	network.Handle(wire.TypeGetLibrary, mesh.Limit(5, 10, s.serve))
	network.Attend(s.announce)
	contract.PullLibrary.Handle(conn, s.pull)
	return s
}

// Run follows the library service until ctx ends.
func (s *Sync) Run(ctx context.Context) {
	state := contract.LibraryState.Follow(s.conn, nil)
	for ctx.Err() == nil {
		changed := state.Changed()
		if status, ok := state.Get(contract.Sole); !ok || status.Revision == s.current().Revision {
			select {
			case <-ctx.Done():
			case <-changed:
			}
			continue
		}
		began := time.Now()
		snapshot, err := contract.GetShared.Call(ctx, s.conn, bus.None{})
		// Changes gather meanwhile, so a huge library that keeps changing costs a bounded share.
		rest := time.Second
		if err == nil {
			s.publish(snapshot)
			rest = min(max(4*time.Since(began), 50*time.Millisecond), 2*time.Second)
		}
		_ = pace.Pause(ctx, rest)
	}
}

func (s *Sync) current() *edition {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.own
}

func (s *Sync) publish(snapshot contract.Snapshot) {
	old := s.current()
	if snapshot.Revision == old.Revision {
		return
	}
	next := &edition{Journal: old.Advance(snapshot), outdated: make(chan struct{})}
	next.pages = sync.OnceValues(func() ([][]byte, error) { return encodePages(s.network.ID(), next.Snapshot) })
	s.mu.Lock()
	s.own = next
	s.mu.Unlock()
	s.network.SetLibrary(snapshot.Revision)
	close(old.outdated)
}
