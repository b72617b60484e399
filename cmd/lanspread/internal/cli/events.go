package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func eventsCommand() *cobra.Command {
	return onNode(&cobra.Command{
		Use:     "events",
		Short:   "Print what happens on the node, until Ctrl-C",
		Example: "  lanspread events\n  lanspread events --json    one object a line, starting with a snapshot",
	}, func(ctx context.Context, v invocation) error {
		for event, err := range v.node.Events(ctx) {
			if ctx.Err() != nil {
				return nil //nolint:nilerr // Ctrl-C is how this command ends.
			}
			if err == nil {
				err = v.printEvent(event)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (v invocation) printEvent(event client.Event) error {
	if v.json {
		line, err := json.Marshal(event)
		if err != nil {
			return err
		}
		return v.printJSON(line)
	}
	lines, err := eventLines(event)
	for _, line := range lines {
		v.say("%s  %-10s  %s", time.Now().Format(time.TimeOnly), event.Name, line)
	}
	return err
}

func eventLines(event client.Event) ([]string, error) {
	switch event.Name {
	case "snapshot":
		return valueLine(event, func(s client.Snapshot) string {
			return fmt.Sprintf("%s: games %d, peers %d, operations %d", s.Status.Name, len(s.Games), len(s.Peers), len(s.Operations))
		})
	case "status":
		return valueLine(event, func(s client.Status) string {
			if err := outage(s); err != nil {
				return err.Error()
			}
			return "library " + activity(s)
		})
	case "games":
		return changeLines(event, func(g client.Game) string { return g.ID + ": " + stateOf(g) })
	case "peers":
		return changeLines(event, func(p client.Peer) string { return fmt.Sprintf("%s at %s, games %d", p.Label, p.Address, p.GameCount) })
	case "operations":
		return changeLines(event, func(o client.Operation) string { return o.ID + ": " + stageOf(client.Ticket{Operation: &o}).String() })
	case "outcomes":
		return changeLines(event, func(o client.Outcome) string { return withFailure(o.ID+": "+string(o.Action)+" ended", o.Error) })
	case "transfers":
		return changeLines(event, func(t client.Transfer) string { return fmt.Sprintf("%s: %s, %s/s", t.ID, t.State, size(t.Speed)) })
	case "uploads":
		return changeLines(event, func(u client.Upload) string { return fmt.Sprintf("%s to %s, %s/s", u.ID, u.Name, size(u.Speed)) })
	}
	if strings.HasPrefix(event.Name, "game-") {
		return valueLine(event, func(s client.Step) string { return withFailure(s.ID, s.Error) })
	}
	return []string{"changed"}, nil
}

func valueLine[Value any](event client.Event, describe func(Value) string) ([]string, error) {
	var value Value
	err := json.Unmarshal(event.Data, &value)
	return []string{describe(value)}, err
}

func changeLines[Row any](event client.Event, describe func(Row) string) (lines []string, err error) {
	var change client.Change[Row]
	err = json.Unmarshal(event.Data, &change)
	for _, row := range change.Changed {
		lines = append(lines, describe(row))
	}
	for _, key := range change.Removed {
		lines = append(lines, key+": left the list")
	}
	return lines, err
}

func withFailure(text string, failure *client.Failure) string {
	if failure == nil {
		return text
	}
	return text + ": " + failure.Message
}
