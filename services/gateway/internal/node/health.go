package node

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
)

const healthInterval = 2 * time.Second

type health struct {
	client.Service
	// frozen is a service that takes requests and does not answer.
	frozen bool
}

// Watch keeps health and settings current in Events, until ctx ends.
func (n *Node) Watch(ctx context.Context) {
	for tick := pace.Tick(healthInterval); ; {
		_, changed := n.env.Settings.Current()
		n.publishOwn()
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-tick:
			n.checkHealth(ctx, func(ctx context.Context, _ string) (context.Context, context.CancelFunc) {
				return context.WithTimeout(ctx, patienceWhenUp)
			})
		}
	}
}

func (n *Node) checkHealth(ctx context.Context, patience func(context.Context, string) (context.Context, context.CancelFunc)) {
	inParallel(contract.Services, func(name string) error {
		limited, cancel := patience(ctx, name)
		defer cancel()
		answer, err := contract.Ping(name).Call(limited, n.env.Bus, bus.None{})
		if ctx.Err() != nil {
			return err // The asker left, which says nothing of the service.
		}
		now := health{Service: client.Service{Name: name, Up: err == nil, Version: answer.Version, PID: answer.PID}}
		if err != nil {
			now.Problem = err.Error()
		}
		if now.frozen = err != nil && errors.Is(limited.Err(), context.DeadlineExceeded); now.frozen {
			now.Problem = "the " + name + " service does not answer"
		}
		n.mu.Lock()
		defer n.mu.Unlock()
		n.health[name] = now
		return err
	})
}

func (n *Node) healthOf(service string) health {
	n.mu.Lock()
	defer n.mu.Unlock()
	if known, ok := n.health[service]; ok {
		return known
	}
	return health{Service: client.Service{Name: service, Problem: "the " + service + " service has not been heard yet"}}
}

// awaitLoss returns an error once a service's run has ended, or nil when ctx does.
func (n *Node) awaitLoss(ctx context.Context, service string) error {
	ping := func() (contract.Health, error) { return ask(ctx, n, service, contract.Ping(service), bus.None{}) }
	first, _ := ping() // Without an answer, the next one counts as the first.
	for tick := time.Tick(healthInterval); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-tick:
		}
		now, err := ping()
		known := n.healthOf(service)
		restarted := err == nil && first.RunID != "" && now.RunID != first.RunID
		if gone := err != nil && !known.Up && !known.frozen; ctx.Err() == nil && (restarted || gone) {
			return bus.Errorf(bus.Unavailable, "the %s service stopped before it answered", service)
		}
		first.RunID = cmp.Or(first.RunID, now.RunID)
	}
}
