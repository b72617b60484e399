package roster

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// grace is how long after a start, or a peer's arrival, a missing game may still appear.
const grace = 2500 * time.Millisecond

// Expect tells that the search for peers has just begun, and whether it can find any.
func (r *Roster) Expect(peers bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.lookingUntil = time.Now(); peers {
		r.lookingUntil = r.lookingUntil.Add(grace)
	}
	r.publish()
}

func (r *Roster) findSources(ctx context.Context, game contract.GameRef) (contract.Sources, error) {
	// Peers that keep arriving must not put the answer off for ever.
	latest := time.After(grace)
	for {
		holders, hope, published := r.holders(game.ID)
		if len(holders) > 0 {
			return contract.Sources{Holders: holders}, nil
		}
		if hope <= 0 {
			return contract.Sources{}, r.noSource(game.ID)
		}
		select {
		case <-published:
		case <-time.After(hope):
		case <-latest:
			return contract.Sources{}, r.noSource(game.ID)
		case <-ctx.Done():
			return contract.Sources{}, r.noSource(game.ID)
		}
	}
}

// holders also returns for how long more may turn up, and a channel that is closed when they may have.
func (r *Roster) holders(id string) (holders []contract.Holder, hope time.Duration, published <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	holders = r.index.Holders(id)
	for i := range holders {
		row, _ := r.peersTable.Get(holders[i].PeerID)
		holders[i].Name = row.Label
	}
	hope = time.Until(r.lookingUntil)
	for _, p := range r.present {
		if !p.shown {
			hope = max(hope, grace-time.Since(p.arrived))
		}
	}
	return holders, hope, r.published
}

func (r *Roster) noSource(id string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case len(r.present) == 0:
		return bus.Errorf(contract.NoSource, "no source for %s: no other PC is connected", id)
	case r.index.Held(id):
		return bus.Errorf(contract.NoSource, "no source for %s: no copy on the LAN is signed by a key that you trust", id)
	}
	return bus.Errorf(contract.NoSource, "no source for %s: no PC on the LAN has it ready", id)
}
