package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/cmd/lanspread/internal/demo"
	"github.com/lanspread/lanspread/pkg/client"
)

func demoCommand() *cobra.Command {
	var once, noBrowser bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try it on one PC: a seed, a player and sample games",
		Long: `Starts a seed and a player on this PC alone, in a temporary folder, installs a
generated game from one on the other, and shows the player's page.`,
		Example: "  lanspread demo --once",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			run := &demo.Demo{Services: services, Version: version(), Out: cmd.OutOrStdout(), Logs: cmd.ErrOrStderr()}
			if !once {
				run.Show = func(ctx context.Context, player *client.Client) { showPage(ctx, cmd, player, !noBrowser) }
			}
			return run.Run(cmd.Context())
		},
	}
	cmd.Flags().BoolVar(&once, "once", false, "exit after the install")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "print the page's address, and do not open it")
	return cmd
}
