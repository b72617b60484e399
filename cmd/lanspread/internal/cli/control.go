package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/desktop"
)

func cancelCommand() *cobra.Command {
	return onNode(&cobra.Command{
		Use:     "cancel ID",
		Short:   "End a game's queued or running operation",
		Example: "  lanspread cancel quake3",
		Args:    oneID, ValidArgsFunction: completeGames(func(g client.Game) bool { return g.Operation != "" }),
	}, func(ctx context.Context, v invocation) error {
		if err := v.node.Cancel(ctx, v.ids()[0]); err != nil {
			return err
		}
		return v.done("%s: cancelled", v.ids()[0])
	})
}

func rescanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "rescan",
		Short:   "Walk the games folder now; changes are usually noticed without it",
		Example: "  lanspread rescan\n  lanspread rescan --rebuild",
	}
	rebuild := cmd.Flags().Bool("rebuild", false, "also hash every file again")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		if err := v.node.Rescan(ctx, *rebuild); err != nil {
			return err
		}
		return v.done("Scanned. Any hashing goes on in the background; `lanspread status` shows it.")
	})
}

func openCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "open",
		Short:   "Open the running node's page in a browser",
		Example: "  lanspread open\n  lanspread open --no-browser    print a link that works once",
	}
	printOnly := cmd.Flags().Bool("no-browser", false, "only print the link")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		url, err := v.node.BrowserURL(ctx)
		if err != nil {
			return err
		}
		if !*printOnly && !v.json {
			if err = desktop.Open(url); err == nil {
				return v.done("Opened %s", v.node.URL())
			}
			v.warn("cannot start a browser (%v); open this link, which works once", err)
		}
		return v.report(map[string]string{"url": url}, func() { v.say("%s", url) })
	})
}

func quitCommand() *cobra.Command {
	return onNode(&cobra.Command{
		Use:     "quit",
		Short:   "Stop the running node; in split mode, its gateway alone",
		Example: "  lanspread quit",
	}, func(ctx context.Context, v invocation) error {
		if err := v.node.Quit(ctx); err != nil {
			return err
		}
		return v.done("The node is stopping.")
	})
}
