// Lanspread gets games onto every PC of a LAN party.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/inconshreveable/mousetrap"
	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/config"
)

const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	// Windows sends SIGTERM when the console window is closed.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // A second Ctrl-C ends the process at once.
	cobra.MousetrapHelpText = "" // A double click is the usual way to start.

	status := execute(ctx, rootCommand())
	if status != 0 && mousetrap.StartedByExplorer() {
		// The window would close before anyone could read why.
		fmt.Fprintln(os.Stderr, "Press Enter to close this window.")
		bufio.NewScanner(os.Stdin).Scan()
	}
	os.Exit(status)
}

// execute chooses the exit status: whatever goes wrong before a command begins is
// wrong usage.
func execute(ctx context.Context, root *cobra.Command) int {
	begun := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		begun = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	root.PrintErrln("lanspread:", err)
	if _, wrongSetting := errors.AsType[config.UsageError](err); begun && !wrongSetting {
		return exitFailed
	}
	root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
	return exitUsage
}
