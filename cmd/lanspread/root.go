package main

import (
	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/cmd/lanspread/internal/cli"
	"github.com/lanspread/lanspread/pkg/config"
)

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lanspread",
		Short: "Get games onto every PC of a LAN party",
		Long: `Lanspread gets games onto every PC of a LAN party, with no internet and no set-up.

With no command it starts this PC's node and opens its page, or brings up the
page of the node that is running.`,
		Example: `  lanspread                    start, and open the page
  lanspread list               show the games here and on the LAN
  lanspread install quake3     fetch a game and install it`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          launch,
	}
	root.PersistentFlags().String("state", "", "`DIR` of this node's key and settings (default: the user's own)")
	config.AddFlags(root.Flags())
	root.AddCommand(runCommand(), busCommand(), serviceCommand(), demoCommand(), versionCommand())
	root.AddCommand(cli.Commands()...)
	return root
}
