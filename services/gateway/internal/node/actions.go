package node

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/desktop"
)

const (
	actionTimeout = 30 * time.Second
	// longTimeout is for work that takes as long as the disk or the player does.
	longTimeout = time.Hour
)

// act is Call for a method that may work for long. It gives up early when the
// service is found dead or restarted, since no answer will come then.
func act[Request, Reply any](ctx context.Context, n *Node, service string, timeout time.Duration, method bus.Method[Request, Reply], request Request) (Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	ctx, lose := context.WithCancelCause(ctx)
	defer lose(nil)
	go func() { lose(n.awaitLoss(ctx, service)) }()
	reply, err := method.Call(ctx, n.env.Bus, request)
	if cause := context.Cause(ctx); err != nil && bus.CodeOf(cause) == bus.Unavailable {
		err = cause
	}
	return reply, err
}

// Cancel ends a game's operation.
func (n *Node) Cancel(ctx context.Context, id string) error {
	_, err := act(ctx, n, contract.Installer, longTimeout, contract.Cancel, contract.GameRef{ID: id})
	return n.explain(ctx, id, err)
}

// Play starts a game.
func (n *Node) Play(ctx context.Context, id string, options client.PlayOptions) (client.Started, error) {
	request := contract.PlayRequest{ID: id, Server: options.Server, Elevate: options.Elevate}
	started, err := act(ctx, n, contract.Installer, longTimeout, contract.Play, request)
	return client.Started{Notes: started.Notes}, n.explain(ctx, id, err)
}

// Sign signs a game's package.
func (n *Node) Sign(ctx context.Context, id string) error {
	_, err := act(ctx, n, contract.Transfer, actionTimeout, contract.Sign, contract.GameRef{ID: id})
	return n.explain(ctx, id, err)
}

// explain names a mistyped ID as the cause, where a service only found nothing to do.
func (n *Node) explain(ctx context.Context, id string, err error) error {
	if err != nil && bus.CodeOf(err) != bus.Unavailable {
		if _, unknown := n.entry(ctx, id); bus.CodeOf(unknown) == contract.UnknownGame {
			return unknown
		}
	}
	return err
}

// Rescan walks every game.
func (n *Node) Rescan(ctx context.Context, rebuild bool) error {
	_, err := act(ctx, n, contract.Library, longTimeout, contract.Rescan, contract.RescanRequest{Rebuild: rebuild})
	return err
}

// OpenFolder shows a game's folder on the desktop.
func (n *Node) OpenFolder(ctx context.Context, id string) error {
	_ = n.sync(ctx, n.games)
	game, here := n.games.Get(id)
	if !here {
		return n.explain(ctx, id, bus.Errorf(contract.Refused, "%s has no folder on this PC", id))
	}
	if err := desktop.Open(game.Dir); err != nil {
		return bus.Errorf(contract.Refused, "cannot show %s: %v", game.Dir, err)
	}
	return nil
}
