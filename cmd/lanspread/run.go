package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/cmd/lanspread/internal/host"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/statedir"
)

func runCommand() *cobra.Command {
	return withNodeFlags(&cobra.Command{
		Use:   "run",
		Short: "Run this PC's node and open its page",
		Example: `  lanspread run --games D:\Games --name Alex
  lanspread run --peer 192.168.1.10 --no-browser`,
		Args: cobra.NoArgs,
		RunE: runNode,
	})
}

func busCommand() *cobra.Command {
	return withNodeFlags(&cobra.Command{
		Use:     "bus",
		Short:   "Split mode: run the message bus that joins the services",
		Example: "  lanspread bus --state /var/lib/lanspread",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			node, err := openHost(cmd)
			if err != nil {
				return err
			}
			return node.RunBus(cmd.Context())
		},
	})
}

func serviceCommand() *cobra.Command {
	return withNodeFlags(&cobra.Command{
		Use:       "service discovery|transfer|library|installer|gateway",
		Short:     "Split mode: run one service",
		Example:   "  lanspread service library --state /var/lib/lanspread --games /srv/games",
		ValidArgs: contract.Services,
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, args []string) error {
			node, err := openHost(cmd)
			if err != nil {
				return err
			}
			return node.RunService(cmd.Context(), args[0], services[args[0]])
		},
	})
}

func withNodeFlags(cmd *cobra.Command) *cobra.Command {
	config.AddFlags(cmd.Flags())
	return cmd
}

func openHost(cmd *cobra.Command) (*host.Host, error) {
	state, err := statedir.Resolve(cmd.Flag("state").Value.String())
	if err != nil {
		return nil, err
	}
	return host.Open(state, cmd.Flags(), version(), cmd.ErrOrStderr())
}

func runNode(cmd *cobra.Command, _ []string) error {
	node, err := openHost(cmd)
	if err != nil {
		return err
	}
	return node.RunAll(cmd.Context(), services, func() {
		self, err := client.Find(node.State)
		if err != nil {
			cmd.PrintErrln("lanspread:", err)
			return
		}
		showPage(cmd.Context(), cmd, self, !node.Settings.Get().NoBrowser)
	})
}

// launch is what a double click does: a second one brings up the first one's page.
func launch(cmd *cobra.Command, args []string) error {
	err := runNode(cmd, args)
	// Any flag but --state asks for something that the running node would ignore.
	asksForMore := cmd.Flags().NFlag() > 1 || cmd.Flags().NFlag() == 1 && !cmd.Flag("state").Changed
	if !errors.Is(err, host.ErrRunning) || asksForMore {
		return err
	}
	running, findErr := client.Find(cmd.Flag("state").Value.String())
	if findErr != nil {
		return err
	}
	showPage(cmd.Context(), cmd, running, true)
	return nil
}
