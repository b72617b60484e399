package serve

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// packageKept is how long a package that nobody asks for stays in memory.
	packageKept = time.Minute
	// refreshPause spaces the walks that peers can cause.
	refreshPause = 200 * time.Millisecond
)

// localPackage is library's word on a game's files. It says where to read, never whether.
type localPackage struct {
	contract.Package
	// layout is nil while the game is being hashed.
	layout *layout.Layout
	used   time.Time
}

type packages struct {
	bus     *bus.Conn
	games   *bus.Replica[contract.Game]
	loading singleflight.Group
	stale   chan string

	mu     sync.Mutex
	cached map[string]*localPackage
}

func newPackages(conn *bus.Conn) *packages {
	return &packages{bus: conn, games: contract.Games.Follow(conn, nil), stale: make(chan string, 4), cached: map[string]*localPackage{}}
}

func (p *packages) get(ctx context.Context, id string) (*localPackage, error) {
	if known := p.current(id); known != nil {
		return known, nil
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case result := <-p.loading.DoChan(id, func() (any, error) { return p.load(context.WithoutCancel(ctx), id) }):
		loaded, _ := result.Val.(*localPackage)
		return loaded, result.Err
	}
}

// matching is get for a request that names its content.
func (p *packages) matching(ctx context.Context, id, manifestHash string) (*localPackage, error) {
	local, err := p.get(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case local.layout == nil:
		return nil, wire.Refuse(wire.Busy, "it is still hashing %s", id)
	case manifestHash != "" && local.layout.Hash != manifestHash:
		return nil, wire.Refuse(chunkwire.Changed, "it has another copy of %s", id)
	}
	return local, nil
}

func (p *packages) current(id string) *localPackage {
	game, _ := p.games.Get(id)
	p.mu.Lock()
	defer p.mu.Unlock()
	known := p.cached[id]
	if known == nil || known.layout.Hash != game.ManifestHash || known.Dir != game.Dir {
		return nil
	}
	known.used = time.Now()
	return known
}

func (p *packages) load(ctx context.Context, id string) (*localPackage, error) {
	found, err := contract.GetPackage.Call(ctx, p.bus, contract.GameRef{ID: id})
	if err != nil {
		return nil, wire.Refuse(wire.Busy, "its library cannot supply %s now", id)
	}
	local := &localPackage{Package: found, used: time.Now()}
	if found.Manifest == nil {
		return local, nil
	}
	// This check is what keeps local/ and reserved names unserved, whatever the index holds.
	if found.Manifest.Check() != nil || found.Manifest.ID != id || len(found.Stamps) != len(found.Manifest.Files) {
		return nil, wire.Refuse(chunkwire.Closed, "its index of %s is damaged", id)
	}
	local.layout = layout.New(found.Manifest)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cached[id] = local
	return local, nil
}

func (p *packages) forget(id string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.cached, id)
}

func (p *packages) forgetUnused() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, known := range p.cached {
		if time.Since(known.used) > packageKept {
			delete(p.cached, id)
		}
	}
}

// changed has library look again at a game whose file is not as it was indexed.
func (p *packages) changed(id string) error {
	select {
	case p.stale <- id:
	default: // The peer's next try reports it again.
	}
	return wire.Refuse(chunkwire.Changed, "a file of %s has changed there", id)
}

func (p *packages) refreshChanged(ctx context.Context) {
	for pause := time.Tick(packageKept); ; {
		select {
		case <-ctx.Done():
			return
		case <-pause:
			p.forgetUnused()
		case id := <-p.stale:
			_, _ = contract.Refresh.Call(ctx, p.bus, contract.RefreshRequest{ID: id}) // The peer's next try asks again.
			p.forget(id)
			select {
			case <-ctx.Done():
			case <-time.After(refreshPause):
			}
		}
	}
}
