// Package details passes catalog entries and covers between peers.
package details

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	maxMessage = 2 << 20
	maxCover   = 1 << 20
	// attempts is how many holders are asked, each for up to patience.
	attempts = 3
	patience = 3 * time.Second
)

type exchange struct {
	conn    *bus.Conn
	network *mesh.Mesh
}

// Handle answers peers from library, and library from peers.
func Handle(conn *bus.Conn, network *mesh.Mesh) {
	e := exchange{conn, network}
	network.Handle(wire.TypeGetDetails, mesh.Queue(2, e.serve))
	contract.FetchDetails.Handle(conn, e.fetch)
}

func (e exchange) serve(ctx context.Context, _ *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var game contract.GameRef
	if err := frame.Decode(&game); err != nil {
		return err
	}
	if err := gamedir.CheckID(game.ID); err != nil {
		return wire.Refuse(wire.Malformed, "%v", err)
	}
	details, err := contract.GetDetails.Call(ctx, e.conn, game)
	if bus.CodeOf(err) == contract.UnknownGame {
		return wire.Refuse(wire.NotFound, "%s is not in this node's catalog", game.ID)
	} else if err != nil {
		return wire.Refuse(wire.Busy, "the catalog cannot be read now")
	}
	_ = stream.SetWriteDeadline(time.Now().Add(10 * time.Second)) // A dead stream fails the write too.
	return wire.Write(stream, wire.TypeDetails, details)
}

func (e exchange) fetch(ctx context.Context, game contract.GameRef) (contract.Details, error) {
	sources, err := contract.FindSources.Call(ctx, e.conn, game)
	if err != nil {
		return contract.Details{}, err
	}
	// Chance spreads the load, and keeps one silent holder from blocking every try.
	for _, i := range rand.Perm(len(sources.Holders))[:min(attempts, len(sources.Holders))] {
		var details contract.Details
		if details, err = e.ask(ctx, sources.Holders[i].PeerID, game); err == nil {
			return details, nil
		}
	}
	return contract.Details{}, bus.Errorf(contract.NoSource, "no peer gave the details of %s: %v", game.ID, err)
}

func (e exchange) ask(ctx context.Context, peerID string, game contract.GameRef) (contract.Details, error) {
	peer, ok := e.network.Peer(peerID)
	if !ok {
		return contract.Details{}, mesh.ErrGone
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var got reply
	err := peer.Ask(ctx, wire.TypeGetDetails, game, func(stream mesh.Stream) error {
		return wire.ExpectAtMost(stream, maxMessage, wire.TypeDetails, &got)
	})
	if err == nil && got.ID != game.ID {
		err = wire.Refuse(wire.Malformed, "the peer answered for another game")
	}
	return got.bounded(), err
}

// reply has fields where Details has maps, which a peer could fill without end.
type reply struct {
	contract.Details
	Genre       languages `json:"genre"`
	Description languages `json:"description"`
}

type languages struct{ De, En, Fr string }

func (l languages) localized(limit int) contract.Localized {
	texts := contract.Localized{}
	for language, text := range map[string]string{"de": l.De, "en": l.En, "fr": l.Fr} {
		if runes := []rune(text); len(runes) > 0 {
			texts[language] = string(runes[:min(len(runes), limit)])
		}
	}
	return texts
}

func (r reply) bounded() contract.Details {
	details := r.Details
	details.Title, details.Publisher = wire.Plain(r.Title, 200), wire.Plain(r.Publisher, 200)
	details.Genre, details.Description = r.Genre.localized(200), r.Description.localized(20_000)
	details.CoverHash, details.Origin = wire.Plain(r.CoverHash, 128), contract.FromPeer
	if len(details.Cover) > maxCover {
		details.Cover, details.CoverHash = nil, ""
	}
	return details
}
