package cli

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
)

func peersCommand() *cobra.Command {
	return onNode(&cobra.Command{
		Use:     "peers",
		Short:   "List the other PCs on the LAN",
		Example: "  lanspread peers\n  lanspread peers --json",
	}, func(ctx context.Context, v invocation) error {
		peers, err := warningOfOutage(ctx, v, func() ([]client.Peer, error) { return v.node.Peers(ctx) })
		if err != nil {
			return err
		}
		return v.report(peers, func() { v.listPeers(peers) })
	})
}

func (v invocation) listPeers(peers []client.Peer) {
	if len(peers) == 0 {
		v.say("No peers yet. `lanspread doctor` looks for a cause.")
		return
	}
	rows := [][]string{{"NAME", "ADDRESS", "GAMES", "PEER ID", ""}}
	for _, peer := range peers {
		trusted := ""
		if peer.Trusted {
			trusted = "trusted"
		}
		rows = append(rows, []string{peer.Label, peer.Address, strconv.Itoa(peer.GameCount), peer.PeerID, trusted})
	}
	v.table(rows)
}
