package jobs

import (
	"context"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/launch"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// Admit says what is wrong with a request already. held tells whether the game
// was started from here.
func (r *Runner) Admit(ctx context.Context, request contract.Request, held bool) error {
	if request.Purge && request.Action != contract.Uninstall || request.Folder != nil && request.Action != contract.Add {
		return bus.Errorf(contract.Invalid, "purge belongs to uninstall, and a folder to add")
	}
	err := r.Reach(request.ID)
	if err != nil {
		return err
	}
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
