package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/pace"
)

func signCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "sign ID... | --all",
		Short:             "Vouch for games' packages with this node's key, as an organiser",
		Example:           "  lanspread sign quake3\n  lanspread sign --all",
		ValidArgsFunction: completeGames(isShared),
	}
	all := cmd.Flags().Bool("all", false, "every package that this node shares")
	cmd.Args = idsOrAll(all)
	return onNode(cmd, func(ctx context.Context, v invocation) (err error) {
		ids := v.ids()
		if *all {
			if ids, err = v.sharedGames(ctx); err != nil {
				return err
			}
		}
		return v.sign(ctx, ids)
	})
}

func isShared(g client.Game) bool { return g.Availability == "ready" }

// sharedGames first lets indexing end, so that no game is missed.
func (v invocation) sharedGames(ctx context.Context) (ids []string, err error) {
	for told := v.json; ; _ = pace.Pause(ctx, retryPause) {
		status, err := v.node.Status(ctx)
		if err = errors.Join(err, outage(status)); err != nil {
			return nil, err
		}
		if !status.Indexing {
			break
		}
		if !told {
			told = true
			v.say("Waiting for the library: %s", activity(status))
		}
	}
	games, err := v.node.Games(ctx, false)
	for _, game := range games {
		if isShared(game) {
			ids = append(ids, game.ID)
		}
	}
	if err == nil && len(ids) == 0 {
		err = errors.New("this node shares no package, so there is nothing to sign")
	}
	return ids, err
}

func (v invocation) sign(ctx context.Context, ids []string) error {
	shown := v.newDisplay()
	signed := []string{}
	var failures []error
	for _, id := range ids {
		err := v.node.Sign(ctx, id)
		for ; client.CodeOf(err) == "preparing"; err = v.node.Sign(ctx, id) {
			shown.update(id, stage{phase: "hashing"})
			_ = pace.Pause(ctx, retryPause)
		}
		if err != nil {
			shown.finish(id, nil)
			failures = append(failures, about(id, err))
			continue
		}
		shown.finish(id, []string{id + ": signed"})
		signed = append(signed, id)
	}
	shown.close()
	if ctx.Err() != nil {
		return errInterrupted
	}
	return errors.Join(append(failures, v.report(signed, func() {}))...)
}
