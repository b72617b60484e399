package node

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
)

func (n *Node) gameTables() []syncer {
	return []syncer{n.catalog, n.games, n.offers, n.operations, n.running, n.failedStarts}
}

// Games lists the games that are here or on the LAN, or with all the whole catalog.
func (n *Node) Games(ctx context.Context, all bool) []client.Game {
	_ = n.sync(ctx, n.gameTables()...)
	return n.KnownGames(all)
}

// KnownGames is Games as last heard, asking nobody.
func (n *Node) KnownGames(all bool) []client.Game {
	games := slices.DeleteFunc(listOf(n.catalog.Rows(), n.gameOf), func(game client.Game) bool {
		_, here := n.games.Get(game.ID)
		return !all && !here && game.PeerCount == 0 && game.Operation == ""
	})
	slices.SortFunc(games, func(a, b client.Game) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a.Title), strings.ToLower(b.Title)), cmp.Compare(a.ID, b.ID))
	})
	return games
}

func (n *Node) gameOf(entry contract.Entry) client.Game {
	local, _ := n.games.Get(entry.ID)
	offer, _ := n.offers.Get(entry.ID)
	operation, _ := n.operations.Get(entry.ID)
	session, _ := n.running.Get(entry.ID)
	game := client.Game{
		ID: entry.ID, Title: cmp.Or(entry.Title, entry.ID), Genre: client.Localized(entry.Genre), Publisher: entry.Publisher,
		Year: entry.Year, Players: entry.Players, CoverHash: entry.CoverHash, Origin: string(entry.Origin),

		Downloaded: local.Downloaded, Installed: local.Installed,
		Availability: string(cmp.Or(local.Availability, contract.NotAvailable)),
		Version:      local.Version, InstalledVersion: local.InstalledVersion, LatestVersion: offer.LatestVersion,
		UpdateAvailable: updateAvailable(local, offer),
		Size:            cmp.Or(offer.Size, local.Size), HasServer: local.HasServer, Problem: local.Problem,

		PeerCount: offer.PeerCount, Signed: offer.Signed, Warnings: warningsOf(local, offer),
		Operation: string(operation.Phase), Progress: progressOf(operation.Progress),
		Running: session.Game, ServerRunning: session.Server,
	}
	if local.Downloaded {
		game.Size, game.LatestVersion = local.Size, max(local.Version, offer.LatestVersion)
	}
	// Library keeps a game's last summary for as long as an operation holds it.
	if operation.Phase == contract.Downloading {
		game.Availability = string(contract.BeingFetched)
	}
	if failed, ok := n.failedStarts.Get(entry.ID); ok {
		game.FailedStart = &client.FailedStart{At: failed.At, Error: failureOf(failed.Error)}
	}
	return game
}

// updateAvailable relies on versions ordering as strings, with unknown the oldest.
func updateAvailable(local contract.Game, offer contract.Offer) bool {
	if !local.Downloaded {
		return local.Installed && offer.LatestVersion > local.InstalledVersion
	}
	// An install without a receipt is taken to match its package.
	pending := local.Installed && local.InstalledVersion != "" && local.Version > local.InstalledVersion
	return pending || offer.LatestVersion > local.Version
}

// Game returns one game in full, as far as the services answer.
func (n *Node) Game(ctx context.Context, id string) (client.GameDetails, error) {
	_ = n.sync(ctx, n.gameTables()...)
	entry, err := n.entry(ctx, id)
	if err != nil {
		return client.GameDetails{}, err
	}
	local, _ := n.games.Get(id)
	details, _ := ask(ctx, n, contract.Library, contract.GetDetails, contract.GameRef{ID: id})
	game := client.GameDetails{Game: n.gameOf(entry), Description: client.Localized(details.Description), Dir: local.Dir, Holders: []client.Holder{}}
	if game.PeerCount > 0 {
		sources, _ := ask(ctx, n, contract.Discovery, contract.FindSources, contract.GameRef{ID: id})
		for _, holder := range sources.Holders {
			game.Holders = append(game.Holders, client.Holder{PeerID: holder.PeerID, Name: holder.Name, Version: holder.Version, ManifestHash: holder.ManifestHash})
		}
	}
	return game, nil
}
