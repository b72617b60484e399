package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/suggest"
)

// minIDPrefix keeps a short name from being taken for the start of an ID.
const minIDPrefix = 4

func trustCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "trust PEER",
		Short: "Trust an organiser's key; then only signed packages are offered",
		Long: `Trust an organiser's key. From then on only packages that a trusted key has signed are offered.

PEER is a name, or a peer ID or its start. Anyone can take any name, so compare the
fingerprint with the one that "lanspread status" shows on the organiser's PC.`,
		Example: "  lanspread trust Seed\n  lanspread trust Seed --revoke",
		Args:    cobra.ExactArgs(1), ValidArgsFunction: completePeers,
	}
	revoke := cmd.Flags().Bool("revoke", false, "stop trusting it")
	yes := cmd.Flags().Bool("yes", false, "do not ask, even on a terminal")
	return onNode(cmd, func(ctx context.Context, v invocation) error {
		list := v.node.Peers
		if *revoke {
			list = v.node.Trusted
		}
		peers, err := list(ctx)
		if err != nil {
			return err
		}
		peer, err := choosePeer(peers, v.args[0], *revoke)
		if err != nil {
			return err
		}
		return v.trust(ctx, peer, !*revoke, !*revoke && !*yes && v.canAsk())
	})
}

func (v invocation) trust(ctx context.Context, peer client.Peer, trusted, ask bool) error {
	if !v.json {
		v.say("%s has the fingerprint %s", peer.Label, peer.Fingerprint)
	}
	if ask {
		if same, err := v.ask(ctx, "Does the organiser's PC show the same?"); err != nil || !same {
			return errors.Join(err, errors.New("not trusted"))
		}
	}
	changed, err := v.node.Trust(ctx, peer.PeerID, trusted)
	if err != nil {
		return err
	}
	return v.report(changed, func() {
		if trusted {
			v.say("Trusted. Only packages signed by a trusted key are offered now.")
		} else {
			v.say("No longer trusted.")
		}
	})
}

// choosePeer never guesses, and lets no name stand in for another peer's whole ID.
func choosePeer(peers []client.Peer, typed string, amongTrusted bool) (client.Peer, error) {
	lower := strings.ToLower(typed)
	if i := slices.IndexFunc(peers, func(p client.Peer) bool { return p.PeerID == lower }); i >= 0 {
		return peers[i], nil
	}
	var names, matches []string
	var match client.Peer
	for _, peer := range peers {
		names = append(names, strings.ToLower(peer.Name))
		byName := typed != "" && (strings.EqualFold(peer.Name, typed) || strings.EqualFold(peer.Label, typed))
		if byName && uuid.Validate(typed) != nil || len(typed) >= minIDPrefix && strings.HasPrefix(peer.PeerID, lower) {
			match, matches = peer, append(matches, peer.PeerID+" at "+peer.Address)
		}
	}
	switch meant := suggest.Closest(typed, names); {
	case len(matches) == 1:
		return match, nil
	case len(matches) > 1:
		return client.Peer{}, fmt.Errorf("%q fits several peers; give the ID of one: %s", typed, strings.Join(matches, ", "))
	case amongTrusted:
		return client.Peer{}, fmt.Errorf("no trusted peer is called %q; the trusted ones are %q", typed, names)
	case meant != "" && meant != lower:
		return client.Peer{}, fmt.Errorf("no peer is called %q; did you mean %q?", typed, meant)
	}
	return client.Peer{}, fmt.Errorf("no peer is called %q; `lanspread peers` lists them", typed)
}
