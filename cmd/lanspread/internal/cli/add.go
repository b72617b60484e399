package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add DIR --id ID --title TITLE",
		Short: "Pack any folder as a game, and share it",
		Example: `  lanspread add ./OpenTTD --id openttd --title OpenTTD --exe openttd.exe
  lanspread add ./OpenTTD --id openttd --title OpenTTD --version 20260301`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	var folder client.GameFolder
	id := cmd.Flags().String("id", "", "the game's `ID`: up to 64 of a-z, 0-9, _ and -")
	cmd.Flags().StringVar(&folder.Title, "title", "", "the `TITLE` that players see")
	cmd.Flags().StringVar(&folder.Program, "exe", "", "`PATH` inside DIR of the program that starts it")
	cmd.Flags().StringVar(&folder.Version, "version", "", "its version as a date, `YYYYMMDD` (default: today)")
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("id"), cmd.MarkFlagRequired("title")))
	return onNode(cmd, func(ctx context.Context, v invocation) (err error) {
		// The node has another working folder than this command.
		if folder.Dir, err = filepath.Abs(v.args[0]); err != nil {
			return err
		}
		folder.Program = inside(folder.Dir, folder.Program)
		return v.operate(ctx, client.Request{Action: client.Add, Folder: &folder}, []string{*id})
	})
}

// inside also takes a program's path as a shell completes it: in full, or from the working folder.
func inside(dir, program string) string {
	if _, err := os.Stat(filepath.Join(dir, program)); err == nil {
		return program
	}
	full, _ := filepath.Abs(program) // An empty result is not inside dir.
	if _, err := os.Stat(full); err == nil {
		if relative, err := filepath.Rel(dir, full); err == nil && filepath.IsLocal(relative) {
			return filepath.ToSlash(relative)
		}
	}
	return program
}
