package cli

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/pace"
)

func downloadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "download ID... | --all",
		Short:             "Fetch games without unpacking them",
		Example:           "  lanspread download quake3\n  lanspread download --all    fill a seed server",
		ValidArgsFunction: completeGames(isWanted),
	}
	all := cmd.Flags().Bool("all", false, "every game on the LAN that is missing or older here")
	cmd.Args = idsOrAll(all)
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		if *all {
			return v.downloadAll(ctx)
		}
		return v.operate(ctx, client.Request{Action: client.Download}, v.ids())
	})
}

func isWanted(g client.Game) bool {
	return g.PeerCount > 0 && (!g.Downloaded || g.LatestVersion > g.Version || g.Problem != "")
}

// downloadAll looks again after each round, since a new node learns of games while it fetches.
func (v invocation) downloadAll(ctx context.Context) error {
	var tried []string
	var results []result
	for ctx.Err() == nil {
		games, err := v.gamesOnOffer(ctx)
		if err != nil && len(results) == 0 {
			return err
		}
		before := len(tried)
		for _, game := range games {
			if isWanted(game) && !slices.Contains(tried, game.ID) {
				tried = append(tried, game.ID)
			}
		}
		if len(tried) == before {
			break
		}
		results = append(results, v.perform(ctx, client.Request{Action: client.Download}, tried[before:])...)
	}
	if len(results) == 0 && !v.json {
		v.say("Every game on the LAN is here already.")
	}
	return v.conclude(ctx, results)
}

// gamesOnOffer gives a node that has only just started a moment to meet its peers.
func (v invocation) gamesOnOffer(ctx context.Context) ([]client.Game, error) {
	const patience = 3 * time.Second
	for start := time.Now(); time.Since(start) < patience; _ = pace.Pause(ctx, retryPause) {
		games, err := v.node.Games(ctx, false)
		if err != nil || slices.ContainsFunc(games, func(g client.Game) bool { return g.PeerCount > 0 }) {
			return games, err
		}
	}
	return nil, errors.New("no source: no peer on the LAN offers any game; `lanspread doctor` looks for a cause")
}
