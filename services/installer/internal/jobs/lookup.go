package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/pace"
)

// admitPatience bounds the wait for a service that is starting, and for a peer's
// game to reach the catalog.
const admitPatience = 4 * time.Second

// sources waits a little for a discovery that is starting.
func (r *Runner) sources(ctx context.Context, id string) (sources contract.Sources, err error) {
	for began := time.Now(); ; {
		sources, err = contract.FindSources.Call(ctx, r.Bus, contract.GameRef{ID: id})
		if bus.CodeOf(err) != bus.Unavailable || time.Since(began) > admitPatience || pace.Pause(ctx, retryPause) != nil {
			return sources, err
		}
	}
}

// checkKnown gives UnknownGame for an ID that is in no catalog and on no peer.
func (r *Runner) checkKnown(ctx context.Context, id string) error {
	if known, err := r.awaitEntry(ctx, id, false); known || err != nil {
		return err
	}
	if gamedir.CheckID(id) == nil && r.Settings.Get().Catalog.FromPeers {
		// A node that has just started has yet to hear of its peers' games.
		if _, err := r.sources(ctx, id); err == nil {
			if known, err := r.awaitEntry(ctx, id, true); known || err != nil {
				return err
			}
		}
	}
	return bus.Errorf(contract.UnknownGame, "unknown game %.80q: it is not in the catalog, which lanspread list --all shows", id)
}

// awaitEntry looks for an ID in the current catalog, and waits for one that is due.
func (r *Runner) awaitEntry(ctx context.Context, id string, due bool) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, admitPatience)
	defer cancel()
	if _, known := r.Catalog.Get(id); known {
		return true, nil
	}
	if err := whileUnavailable(ctx, func() error { return r.Catalog.Sync(ctx) }); err != nil {
		return false, err
	}
	for {
		changed := r.Catalog.Changed()
		if _, known := r.Catalog.Get(id); known || !due {
			return known, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			if errors.Is(ctx.Err(), context.Canceled) {
				return false, ctx.Err()
			}
			return false, nil
		}
	}
}
