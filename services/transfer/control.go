package transfer

import (
	"context"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/transfer/internal/checkup"
	"github.com/lanspread/lanspread/services/transfer/internal/details"
	"github.com/lanspread/lanspread/services/transfer/internal/libraries"
	"github.com/lanspread/lanspread/services/transfer/internal/links"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

// openMesh listens, and has the mesh's news acted on.
func openMesh(env service.Env, settings config.Settings, strangers *checkup.Strangers) (*mesh.Mesh, error) {
	return mesh.Listen(mesh.Config{
		Identity: env.Identity, Name: settings.Name, Party: settings.Party, Listen: settings.Listen, Log: env.Log,
		OnReject: func(rejection mesh.Rejection) {
			if strangers.Note(rejection) {
				env.Log.Info("a node cannot be a peer", "ip", rejection.IP, "reason", rejection.Error())
			}
			if rejection.Reason == mesh.Twin && rejection.ByPeer {
				contract.Twins.Publish(env.Bus, rejection.Twin)
			}
		},
		// The process notices the new key, and restarts its services.
		OnClone: func() {
			fresh, err := identity.Replace(env.State, env.Identity.PeerID)
			if err != nil {
				env.Log.Error("another PC has this PC's key, and a new one cannot be stored", "error", err)
				return
			}
			env.Log.Warn("another PC has this PC's key, so this one takes a new identity", "peer_id", fresh.PeerID)
		},
	})
}

// startControl starts everything about peers that is not a package. wait returns
// once that has ended with ctx.
func startControl(ctx context.Context, env service.Env, network *mesh.Mesh, diagnose func(context.Context) []contract.Finding) (wait func()) {
	table := links.New(env.Bus, network)
	table.ShareSpeeds(env)
	news := libraries.New(env.Bus, network, table)
	details.Handle(env.Bus, network)
	checkup.AnswerDialBack(network)
	handleSign(env)
	contract.Diagnose(contract.Transfer).Handle(env.Bus, func(ctx context.Context, _ bus.None) ([]contract.Finding, error) {
		return diagnose(ctx), nil
	})
	listener := contract.Listener.Own(env.Bus, map[string]contract.Endpoint{contract.Sole: {
		Address: network.Addr().String(), Fingerprint: identity.Fingerprint(env.Identity.Public()), Instance: network.Instance(),
	}})

	var running sync.WaitGroup
	running.Go(func() { table.Run(ctx) })
	running.Go(func() { news.Run(ctx) })
	running.Go(func() {
		defer listener.Delete(contract.Sole)
		for ctx.Err() == nil {
			settings, changed := env.Settings.Current()
			network.Rename(settings.Name)
			select {
			case <-ctx.Done():
			case <-changed:
			}
		}
	})
	return running.Wait
}
