package cli

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

const titleWidth = 48

func listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the games that are here or on the LAN",
		Example: "  lanspread list\n  lanspread list --all --json",
	}
	all := cmd.Flags().Bool("all", false, "add the games of the catalog that nobody has")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		games, err := warningOfOutage(ctx, v, func() ([]client.Game, error) { return v.node.Games(ctx, *all) })
		if err != nil {
			return err
		}
		return v.report(games, func() { v.listGames(games) })
	})
}

func (v invocation) listGames(games []client.Game) {
	if len(games) == 0 {
		v.say("No games here or on the LAN yet. `lanspread doctor` looks for a cause, and `lanspread add` shares a folder.")
		return
	}
	rows := [][]string{{"ID", "TITLE", "VERSION", "SIZE", "SOURCES", "STATE"}}
	for _, game := range games {
		bytes := "-"
		if game.Size > 0 {
			bytes = size(game.Size)
		}
		version := cmp.Or(game.InstalledVersion, game.Version, game.LatestVersion, "-")
		rows = append(rows, []string{game.ID, runewidth.Truncate(plain(game.Title), titleWidth, "…"), version, bytes, strconv.Itoa(game.PeerCount), stateOf(game)})
	}
	v.table(rows)
}

var warnings = map[string]string{"copies_disagree": "copies differ", "lone_newer": "one peer alone has the newest"}

func stateOf(game client.Game) string {
	state := "nobody has it"
	switch {
	case game.Operation != "" && game.Progress.Total > 0:
		return fmt.Sprintf("%s %d%%", game.Operation, percent(game.Progress))
	case game.Operation != "":
		return game.Operation
	case game.Running:
		state = "running"
	case game.Installed && game.Downloaded:
		state = "installed"
	case game.Installed:
		state = "installed, local only"
	case game.Downloaded:
		state = "downloaded"
	case game.PeerCount > 0:
		state = "on the LAN"
	}
	parts := []string{state}
	if game.UpdateAvailable {
		parts = append(parts, "update to "+game.LatestVersion)
	}
	if game.Signed {
		parts = append(parts, "signed")
	}
	for _, warning := range game.Warnings {
		parts = append(parts, cmp.Or(warnings[warning], warning))
	}
	if game.Problem != "" {
		parts = append(parts, "not shared: "+game.Problem)
	}
	return strings.Join(parts, ", ")
}

func percent(progress client.Progress) int {
	return int(100 * min(1, float64(progress.Done)/float64(max(progress.Total, 1))))
}
