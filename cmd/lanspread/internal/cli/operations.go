package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func operationCommands() []*cobra.Command {
	return []*cobra.Command{
		operationCommand(client.Install, "Fetch games if need be, and unpack them", "quake3 wc3",
			func(g client.Game) bool { return !g.Installed && (g.Downloaded || g.PeerCount > 0) }),
		downloadCommand(),
		operationCommand(client.Update, "Bring games to the newest version on the LAN, keeping their saves", "quake3",
			func(g client.Game) bool { return g.UpdateAvailable }),
		uninstallCommand(),
		operationCommand(client.Remove, "Delete games' downloaded packages, or unfinished downloads", "quake3",
			func(g client.Game) bool { return g.Downloaded }),
		operationCommand(client.Verify, "Check games' files against their hashes; fails if any is wrong", "quake3", isHere),
		operationCommand(client.Repair, "Fetch damaged parts again and restore shipped files, keeping saves", "quake3", isHere),
	}
}

func isHere(g client.Game) bool { return g.Downloaded || g.Installed }

func operationCommand(action client.Action, short, example string, fits func(client.Game) bool) *cobra.Command {
	return onNode(&cobra.Command{
		Use:     string(action) + " ID...",
		Short:   short,
		Example: "  lanspread " + string(action) + " " + example,
		Args:    someIDs, ValidArgsFunction: completeGames(fits),
	}, func(ctx context.Context, v invocation) error {
		return v.operate(ctx, client.Request{Action: action}, v.ids())
	})
}

func uninstallCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "uninstall ID...",
		Short:   "Delete games' installs, keeping their packages and setting saves aside",
		Example: "  lanspread uninstall quake3\n  lanspread uninstall quake3 --purge",
		Args:    someIDs, ValidArgsFunction: completeGames(func(g client.Game) bool { return g.Installed }),
	}
	purge := cmd.Flags().Bool("purge", false, "delete the saves and other files of the player too")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		return v.operate(ctx, client.Request{Action: client.Uninstall, Purge: *purge}, v.ids())
	})
}
