// Package discovery is the service that finds peers and knows what they offer.
// It opens no connection to them: transfer does that for it.
package discovery

import (
	"context"
	"slices"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/discovery/internal/dialer"
	"github.com/lanspread/lanspread/services/discovery/internal/roster"
	"github.com/lanspread/lanspread/services/discovery/internal/search"
)

// Run runs the service.
func Run(ctx context.Context, env service.Env) error {
	links := contract.Links.Follow(env.Bus, nil)
	peers, err := roster.New(env, links)
	if err != nil {
		return err
	}
	dials := dialer.New(env.Bus, env.Identity.PeerID, links, env.Log)
	memory := dials.OpenMemory(env.State)
	finder := search.New(env, links, dials, memory, peers.Expect)
	contract.Twins.Subscribe(env.Bus, dials.Twin)
	contract.Diagnose(contract.Discovery).Handle(env.Bus, func(context.Context, bus.None) ([]contract.Finding, error) {
		return slices.Concat(finder.Findings(), dials.Findings()), nil
	})

	var running sync.WaitGroup
	for _, loop := range []func(context.Context){peers.Run, dials.Run, dials.Gossip, memory.Run, finder.Run} {
		running.Go(func() { loop(ctx) })
	}
	env.Ready()
	running.Wait()
	return nil
}
