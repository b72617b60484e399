package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "doctor",
		Short:   "Check the network, the disks and the games folder, and name remedies",
		Example: "  lanspread doctor\n  lanspread doctor --strict --json",
	}
	strict := cmd.Flags().Bool("strict", false, "fail if there is a warning or a problem")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		findings, err := v.node.Doctor(ctx)
		if err != nil {
			return err
		}
		sound := !slices.ContainsFunc(findings, func(f client.Finding) bool { return f.Severity != "info" })
		err = v.report(findings, func() {
			for _, finding := range findings {
				v.printFinding(finding)
			}
			if sound {
				v.say("Nothing is wrong.")
			}
		})
		if err == nil && *strict && !sound {
			return errors.New("doctor found something wrong")
		}
		return err
	})
}

func (v invocation) printFinding(finding client.Finding) {
	if strings.Contains(finding.Message, finding.Subject) {
		v.say("%-8s %s", finding.Severity, finding.Message)
	} else {
		v.say("%-8s %s: %s", finding.Severity, finding.Subject, finding.Message)
	}
	if finding.Remedy != "" {
		v.say("%-8s -> %s", "", finding.Remedy)
	}
}
