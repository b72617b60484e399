// Package search looks for peers in every way that the settings allow, and starts
// afresh whenever the endpoint, the interfaces or those settings change.
package search

import (
	"context"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/discovery/internal/dialer"
	"github.com/lanspread/lanspread/services/discovery/internal/lan"
)

// pollInterval is how often the interfaces are listed, which takes milliseconds on Windows.
const pollInterval = 2 * time.Second

// Search feeds a dialer.
type Search struct {
	env      service.Env
	links    *bus.Replica[contract.Link]
	listener *bus.Replica[contract.Endpoint]
	library  *bus.Replica[contract.LibraryStatus]
	dialer   *dialer.Dialer
	memory   *dialer.Memory
	began    func(hopeful bool)

	mu   sync.Mutex
	seen observations
}

// situation is everything that a search is started for.
type situation struct {
	network  lan.Network
	instance string
	noMDNS   bool
	named    []string
}

func (s situation) equal(other situation) bool {
	return s.network.Equal(other.network) && s.instance == other.instance && s.noMDNS == other.noMDNS && slices.Equal(s.named, other.named)
}

// New makes a search. began is told of each fresh start, and whether that has any
// way to find a peer.
func New(env service.Env, links *bus.Replica[contract.Link], dials *dialer.Dialer, memory *dialer.Memory, began func(hopeful bool)) *Search {
	return &Search{
		env: env, links: links, dialer: dials, memory: memory, began: began,
		listener: contract.Listener.Follow(env.Bus, nil), library: contract.LibraryState.Follow(env.Bus, nil),
	}
}

// Run searches until ctx ends.
func (s *Search) Run(ctx context.Context) {
	var current situation
	stop := func() {}
	defer func() { stop() }()
	for tick := pace.Tick(pollInterval); ; {
		opened := s.listener.Changed()
		_, edited := s.env.Settings.Current()
		if next, err := s.look(); err != nil {
			s.env.Log.Debug("cannot list the network interfaces", "error", err)
		} else if !next.equal(current) {
			stop()
			current, stop = next, s.start(ctx, next)
		}
		select {
		case <-ctx.Done():
			return
		case <-tick:
		case <-opened:
		case <-edited:
		}
	}
}

// look returns the zero situation while transfer has no endpoint.
func (s *Search) look() (situation, error) {
	endpoint, open := s.listener.Get(contract.Sole)
	if !open || !s.listener.Live() {
		return situation{}, nil
	}
	listen, err := netip.ParseAddrPort(endpoint.Address)
	if err != nil {
		return situation{}, err
	}
	settings := s.env.Settings.Get()
	network, err := lan.Survey(listen)
	return situation{network, endpoint.Instance, settings.NoMDNS, settings.Peers}, err
}

func (s *Search) start(ctx context.Context, now situation) (stop func()) {
	s.mu.Lock()
	s.seen = observations{situation: now, since: time.Now(), versions: map[netip.Addr]otherVersion{}}
	s.mu.Unlock()
	s.dialer.SetNetwork(now.network)
	if now.instance == "" {
		return func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	// If this is lost, the cut connections go stale by themselves.
	running.Go(func() { _, _ = contract.CheckRoutes.Call(ctx, s.env.Bus, bus.None{}) })
	running.Go(func() { s.dialer.FollowNamed(ctx, now.named) })
	adapters, _ := now.network.Multicast()
	multicast := !now.noMDNS && len(adapters) > 0
	if multicast {
		running.Go(func() { s.multicast(ctx, now) })
		running.Go(func() { s.askNeighbours(ctx) })
	}
	remembered := s.memory.Recall()
	s.began(multicast || remembered || len(now.named) > 0)
	return func() {
		cancel()
		running.Wait()
	}
}
