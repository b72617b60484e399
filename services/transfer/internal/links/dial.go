package links

import (
	"context"
	"errors"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

func handleDials(conn *bus.Conn, network *mesh.Mesh) {
	contract.Dial.Handle(conn, func(ctx context.Context, target contract.PeerAddress) (contract.PeerRef, error) {
		peer, err := network.Dial(ctx, target.Address, target.PeerID)
		if _, answered := errors.AsType[*mesh.Rejection](err); answered {
			return contract.PeerRef{}, bus.Errorf(contract.Refused, "a node answered at %s, but %v", target.Address, err)
		} else if err != nil {
			return contract.PeerRef{}, bus.Errorf(contract.Unreachable, "no node answered at %s (%v)", target.Address, err)
		}
		return contract.PeerRef{PeerID: peer.ID}, nil
	})
	contract.CheckRoutes.Handle(conn, func(context.Context, bus.None) (bus.None, error) {
		network.CheckRoutes()
		return bus.None{}, nil
	})
}
