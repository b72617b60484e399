package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/desktop"
)

// showPage says where a node's page is, and opens it if asked to. The node is of use
// without its page, so a failure is only reported.
func showPage(ctx context.Context, cmd *cobra.Command, node *client.Client, open bool) {
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "Lanspread is running at %s\n", node.URL())
	if open {
		link, err := node.BrowserURL(ctx)
		if err == nil {
			err = desktop.Open(link)
		}
		if err == nil {
			return
		}
		cmd.PrintErrln("Cannot open the page:", err)
	}
	// A link lets a browser in, so it is kept out of logs.
	if link, err := node.BrowserURL(ctx); err == nil && term.IsTerminal(int(os.Stdout.Fd())) {
		fmt.Fprintln(out, "This link opens its page once:", link)
	} else {
		fmt.Fprintln(out, "To open its page, run: lanspread open")
	}
}
