package jobs

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/suggest"
	"github.com/lanspread/lanspread/services/installer/internal/launch"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// admitPatience bounds the wait for a service that is starting, and for a peer's
// game to reach the catalog.
const admitPatience = 4 * time.Second

// Admit says what is wrong with a request already. held tells whether the game
// was started from here.
func (r *Runner) Admit(ctx context.Context, request contract.Request, held bool) error {
	if request.Purge && request.Action != contract.Uninstall || request.Folder != nil && request.Action != contract.Add {
		return bus.Errorf(contract.Invalid, "purge belongs to uninstall, and a folder to add")
	}
	var err error
	if request.Action == contract.Add {
		_, err = r.sourceOf(request)
	} else {
		err = r.checkKnown(ctx, request.ID)
	}
	if err != nil {
		return err
	}
	game, err := txn.Find(r.fsys, r.Games, request.ID)
	if err != nil {
		return err
	}
	return explain(game, r.checkState(ctx, request.Action, game, held))
}

func (r *Runner) checkState(ctx context.Context, action contract.Action, game *txn.Game, held bool) error {
	// Until recovery has run, the folder does not show the game's state.
	if needs, err := game.NeedsRecovery(); needs || err != nil {
		return err
	}
	f, err := game.Look()
	if err != nil {
		return err
	}
	changesNothing := action == contract.Verify || action == contract.Download || action == contract.Install && f.Downloaded && f.Installed
	if !changesNothing && (held || launch.RunsFrom(game.Dir)) {
		return bus.Errorf(contract.Busy, "%s is running; quit the game first", game.ID)
	}
	switch action {
	case contract.Install, contract.Update, contract.Download:
		return r.checkObtain(ctx, action, game, f)
	case contract.Remove:
		return game.CheckRemove(f)
	case contract.Add:
		return game.CheckAdd(f)
	case contract.Uninstall, contract.Verify, contract.Repair:
		return nil
	}
	return bus.Errorf(contract.Invalid, "%.40q is not an action", action)
}

func (r *Runner) checkObtain(ctx context.Context, action contract.Action, game *txn.Game, f txn.Folder) error {
	if action != contract.Download {
		if err := game.CheckInstall(f); err != nil {
			return err
		}
	}
	if needs, err := needsSource(action, game, f); !needs || err != nil {
		return err
	}
	if err := game.CheckDownload(f); err != nil {
		return err
	}
	_, err := r.sources(ctx, game.ID)
	return err
}

// needsSource reports whether an action can do nothing without a peer.
func needsSource(action contract.Action, game *txn.Game, f txn.Folder) (bool, error) {
	if !f.Downloaded || action != contract.Update || !f.Installed {
		return !f.Downloaded, nil
	}
	pending, err := game.UpdatePending(f)
	return !pending, err
}

// sources waits a little for a discovery that is starting.
func (r *Runner) sources(ctx context.Context, id string) (sources contract.Sources, err error) {
	for began := time.Now(); ; {
		sources, err = contract.FindSources.Call(ctx, r.Bus, contract.GameRef{ID: id})
		if bus.CodeOf(err) != bus.Unavailable || time.Since(began) > admitPatience || pause(ctx, retryPause) != nil {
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
	const unknown = "unknown game %.80q: it is not in the catalog"
	if near := suggest.Closest(id, slices.Sorted(maps.Keys(r.Catalog.Rows()))); near != "" {
		return bus.Errorf(contract.UnknownGame, unknown+"; did you mean %s?", id, near)
	}
	return bus.Errorf(contract.UnknownGame, unknown+"; lanspread list shows the games", id)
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
