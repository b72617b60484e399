// Package cli has the commands that are clients of a running node.
package cli

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

// Commands returns the commands. Their parent has the persistent flag --state.
func Commands() []*cobra.Command {
	return slices.Concat(
		[]*cobra.Command{statusCommand(), listCommand(), peersCommand(), eventsCommand(), doctorCommand()},
		operationCommands(),
		[]*cobra.Command{addCommand(), cancelCommand(), playCommand(), rescanCommand(), signCommand(), trustCommand(), openCommand(), quitCommand()},
	)
}

// invocation is one run of a command.
type invocation struct {
	node   *client.Client
	args   []string
	json   bool
	in     io.Reader
	out    io.Writer
	errOut io.Writer
}

// onNode makes cmd find the node and run.
func onNode(cmd *cobra.Command, run func(context.Context, invocation) error) *cobra.Command {
	if cmd.Args == nil {
		cmd.Args, cmd.ValidArgsFunction = cobra.NoArgs, cobra.NoFileCompletions
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		node, err := find(cmd)
		if err == nil {
			err = run(cmd.Context(), invocation{node, args, *asJSON, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()})
		}
		if err != nil {
			return errors.New(plainError(err))
		}
		return nil
	}
	return cmd
}

func find(cmd *cobra.Command) (*client.Client, error) {
	return client.Find(cmd.Flag("state").Value.String())
}

// plainError keeps the line breaks between joined errors, and no others.
func plainError(err error) string {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return plain(err.Error())
	}
	var lines []string
	for _, one := range joined.Unwrap() {
		lines = append(lines, plainError(one))
	}
	return strings.Join(lines, "\nlanspread: ")
}

// ids returns the arguments as game IDs, which a folder may spell in capitals.
func (v invocation) ids() (ids []string) {
	for _, arg := range v.args {
		if id := strings.ToLower(arg); !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// idsOrAll lets a command take game IDs or --all.
func idsOrAll(all *bool) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if *all == (len(args) > 0) {
			return errors.New("give either game IDs or --all")
		}
		return nil
	}
}

// someIDs is cobra's MinimumNArgs(1) in words that name what is missing.
func someIDs(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("name a game by its ID; `lanspread list` shows them")
	}
	return nil
}

var oneID = cobra.MatchAll(someIDs, cobra.MaximumNArgs(1))
