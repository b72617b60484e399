package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

// completing offers what list finds on the running node, and nothing if there is none.
func completing(list func(context.Context, *client.Client) []cobra.Completion) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		node, err := find(cmd)
		if err != nil {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		ctx, cancel := context.WithTimeout(cmd.Context(), time.Second)
		defer cancel()
		return slices.DeleteFunc(list(ctx, node), func(choice string) bool {
			word, _, _ := strings.Cut(choice, "\t")
			return !strings.HasPrefix(word, typed) || slices.Contains(args, word)
		}), cobra.ShellCompDirectiveNoFileComp
	}
}

func completeGames(fits func(client.Game) bool) cobra.CompletionFunc {
	return completing(func(ctx context.Context, node *client.Client) (choices []cobra.Completion) {
		games, _ := node.Games(ctx, false)
		for _, game := range games {
			if fits(game) {
				choices = append(choices, cobra.CompletionWithDesc(plain(game.ID), plain(game.Title)))
			}
		}
		return choices
	})
}

// completePeers offers IDs: a name is a stranger's text, and no word for a shell.
var completePeers = completing(func(ctx context.Context, node *client.Client) (choices []cobra.Completion) {
	peers, _ := node.Peers(ctx)
	for _, peer := range peers {
		choices = append(choices, cobra.CompletionWithDesc(plain(peer.PeerID), plain(peer.Name)))
	}
	return choices
})
