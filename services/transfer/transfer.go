// Package transfer is the service that talks to peers: it keeps the connections,
// carries library news, and serves and fetches packages.
package transfer

import (
	"context"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/transfer/internal/checkup"
)

// Run runs the service. A change of the party or the listening address restarts it.
func Run(ctx context.Context, env service.Env) error {
	settings := env.Settings.Get()
	var strangers checkup.Strangers
	network, err := openMesh(env, settings, &strangers)
	if err != nil {
		return err
	}
	defer network.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer env.Bus.Stop()
	defer startControl(ctx, env, network, func(ctx context.Context) []contract.Finding {
		return append(checkup.Endpoint(ctx, network, settings.Listen != ""), strangers.Findings(network)...)
	})()
	defer cancel()

	defer movePackages(ctx, env, network)()
	network.Start()
	env.Ready()
	return service.UntilChanged(ctx, env, settings, func(s config.Settings) [2]string { return [2]string{s.Party, s.Listen} })
}
