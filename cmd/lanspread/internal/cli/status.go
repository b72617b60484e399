package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func statusCommand() *cobra.Command {
	return onNode(&cobra.Command{
		Use:     "status",
		Short:   "Show the running node; fails unless all five services answer",
		Example: "  lanspread status\n  lanspread status --json",
	}, func(ctx context.Context, v invocation) error {
		status, err := v.node.Status(ctx)
		if err != nil {
			return err
		}
		return errors.Join(v.report(status, func() { v.table(statusRows(status, v.node.URL())) }), outage(status))
	})
}

func statusRows(status client.Status, url string) [][]string {
	rows := [][]string{
		{"Name", status.Name}, {"Peer ID", status.PeerID}, {"Fingerprint", status.Fingerprint}, {"Address", status.Address},
		{"Games folder", status.GamesDir}, {"Library", activity(status)}, {"Page", url},
	}
	if status.PublicURL != "" {
		rows = append(rows, []string{"Public page", status.PublicURL})
	}
	rows = append(rows, []string{"Version", status.Version})
	for _, service := range status.Services {
		state := "down"
		if service.Up {
			state = "up"
		}
		rows = append(rows, []string{"  " + service.Name, state})
	}
	return rows
}

func activity(status client.Status) string {
	switch progress := status.Progress; {
	case status.Activity == "hashing":
		return fmt.Sprintf("hashing, %s of %s", size(progress.Done), size(progress.Total))
	case status.Activity != "":
		return fmt.Sprintf("%s, %d of %d games", status.Activity, progress.Done, progress.Total)
	case status.Indexing:
		return "not scanned yet"
	}
	return "up to date"
}

// outage names the services that are down, or the bus if that is the cause.
func outage(status client.Status) error {
	var problems []string
	for _, service := range status.Services {
		if service.Up {
			continue
		}
		if service.Name == "gateway" {
			return fmt.Errorf("%s, so no service can be heard over the bus", service.Problem)
		}
		problems = append(problems, service.Problem)
	}
	if len(problems) == 0 {
		return nil
	}
	return errors.New(strings.Join(problems, "; "))
}

// warningOfOutage runs read, and warns if what it read may be out of date.
func warningOfOutage[T any](ctx context.Context, v invocation, read func() (T, error)) (T, error) {
	down := make(chan error, 1)
	go func() {
		status, _ := v.node.Status(ctx) // Whatever fails here fails read too.
		down <- outage(status)
	}()
	value, err := read()
	if err == nil {
		if cause := <-down; cause != nil {
			v.warn("this may be out of date: %v", cause)
		}
	}
	return value, err
}
