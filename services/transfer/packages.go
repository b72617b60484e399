package transfer

import (
	"context"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/transfer/internal/fetch"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/serve"
)

// movePackages serves and fetches packages until stop is called. It must come
// before the network starts.
func movePackages(ctx context.Context, env service.Env, network *mesh.Mesh) (stop func()) {
	tcp := lane.NewListener(network, env.Settings, env.Log)
	downloads := fetch.New(fetch.Config{Bus: env.Bus, Settings: env.Settings, Log: env.Log, Network: network, PeerID: env.Identity.PeerID})
	server := serve.New(network, serve.Config{Bus: env.Bus, Settings: env.Settings, Log: env.Log, Relayed: downloads.Relayed, TCPPort: tcp.Port})

	contract.FetchManifest.Handle(env.Bus, downloads.Manifest)
	contract.StartFetch.Handle(env.Bus, downloads.Start)
	contract.Release.Handle(env.Bus, func(_ context.Context, request contract.ReleaseRequest) (bus.None, error) {
		// In this order, a relay cannot open a file again after it was closed.
		downloads.Release(request)
		server.Release(request.ID, request.KeepArchives)
		return bus.None{}, nil
	})
	contract.GetTraffic.Handle(env.Bus, func(context.Context, bus.None) (contract.Traffic, error) {
		return downloads.AddTraffic(server.Traffic()), nil
	})

	ctx, cancel := context.WithCancel(ctx)
	var parts sync.WaitGroup
	for _, run := range []func(context.Context){tcp.Run, downloads.Run, server.Run} {
		parts.Go(func() { run(ctx) })
	}
	return func() {
		cancel()
		parts.Wait()
	}
}
