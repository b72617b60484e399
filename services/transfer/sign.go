package transfer

import (
	"context"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/service"
)

func handleSign(env service.Env) {
	contract.Sign.Handle(env.Bus, func(ctx context.Context, game contract.GameRef) (bus.None, error) {
		found, err := contract.GetPackage.Call(ctx, env.Bus, game)
		if err != nil {
			return bus.None{}, err
		}
		m := found.Manifest
		if m == nil {
			return bus.None{}, bus.Errorf(contract.Preparing, "%s is still being hashed; sign it when that is done", game.ID)
		}
		signature := manifest.Sign(env.Identity.Key, m.ID, m.Version, m.Hash())
		return contract.KeepSignature.Call(ctx, env.Bus, contract.SignedGame{ID: game.ID, Signature: signature})
	})
}
