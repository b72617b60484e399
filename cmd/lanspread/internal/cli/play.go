package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func playCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "play ID",
		Short:   "Start an installed game, or its server",
		Example: "  lanspread play quake3\n  lanspread play quake3 --server",
		Args:    oneID, ValidArgsFunction: completeGames(func(g client.Game) bool { return g.Installed }),
	}
	server := cmd.Flags().Bool("server", false, "start the dedicated server instead")
	elevate := cmd.Flags().Bool("elevate", false, "give scripts admin rights, or with =false never (default: ask if one needs them)")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		id, options := v.ids()[0], client.PlayOptions{Server: *server}
		if cmd.Flags().Changed("elevate") {
			options.Elevate = elevate
		}
		started, err := v.play(ctx, id, options)
		if err != nil {
			return err
		}
		return v.report(started, func() {
			for _, note := range append(started.Notes, "started") {
				v.say("%s: %s", id, note)
			}
		})
	})
}

func (v invocation) play(ctx context.Context, id string, options client.PlayOptions) (client.Started, error) {
	started, err := v.node.Play(ctx, id, options)
	if client.CodeOf(err) != "needs_elevation" {
		return started, err
	}
	if !v.canAsk() {
		return started, fmt.Errorf("%w; add --elevate to allow that, or --elevate=false to try without", err)
	}
	v.say("%v", err)
	allowed, err := v.ask(ctx, "Run it with admin rights?")
	if err != nil {
		return started, err
	}
	options.Elevate = &allowed
	return v.node.Play(ctx, id, options)
}
