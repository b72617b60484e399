package node

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

// Public is how the public listener stands. Both fields are empty while it is off.
type Public struct{ URL, Problem string }

// SetPublic records how the public listener stands.
func (n *Node) SetPublic(public Public) {
	n.mu.Lock()
	n.public = public
	n.mu.Unlock()
	n.publishOwn()
}

func (n *Node) publicState() Public {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.public
}

// Status asks every service how it is.
func (n *Node) Status(ctx context.Context) client.Status {
	var checking sync.WaitGroup
	checking.Go(func() { n.checkHealth(ctx, n.patience) })
	err := n.sync(ctx, n.library, n.listener)
	checking.Wait()
	if err != nil && n.status().Healthy {
		_ = n.sync(ctx, n.library, n.listener) // A service came up between the two.
	}
	n.publishOwn()
	return n.status()
}

func (n *Node) status() client.Status {
	settings := n.env.Settings.Get()
	library, heard := n.library.Get(contract.Sole)
	endpoint, _ := n.listener.Get(contract.Sole)
	status := client.Status{
		PeerID: n.env.Identity.PeerID, Name: settings.Name, Version: n.env.Version, OS: runtime.GOOS,
		Address: endpoint.Address, Fingerprint: endpoint.Fingerprint, GamesDir: settings.Games, PublicURL: n.publicState().URL,
		FirstStart: !slices.ContainsFunc([]string{"name", "language", "games"}, n.env.Settings.Chosen),
		// A library that has said nothing yet has not finished its first scan.
		Indexing: !heard || library.Activity != contract.Idle,
		Activity: string(library.Activity), Progress: progressOf(library.Progress),
		Healthy: true, Split: n.env.Split,
	}
	for _, name := range contract.Services {
		service := n.healthOf(name).Service
		status.Services, status.Healthy = append(status.Services, service), status.Healthy && service.Up
	}
	return status
}

// Traffic returns transfer's counters.
func (n *Node) Traffic(ctx context.Context) (contract.Traffic, error) {
	return ask(ctx, n, contract.Transfer, contract.GetTraffic, bus.None{})
}
