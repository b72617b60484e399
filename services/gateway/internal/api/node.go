package api

import (
	"context"

	"github.com/lanspread/lanspread/pkg/client"
)

type rescanOptions struct {
	Rebuild bool `json:"rebuild,omitempty" doc:"Also hash every file again."`
}

type trust struct {
	Trusted bool `json:"trusted"`
}

type trustInput struct {
	PeerID string `path:"peer_id" maxLength:"256"`
	Body   trust
}

func (a *API) nodeRoutes() {
	read(a, describe("get-status", "GET /status", "Read the node's state and the health of its services"), a.Node.Status)
	read(a, describe("get-doctor", "GET /doctor", "List what is wrong or worth knowing, worst first"), a.Node.Doctor)
	read(a, describe("list-peers", "GET /peers", "List the other nodes"), a.Node.Peers)
	read(a, describe("list-trusted", "GET /trusted", "List the peers whose keys are trusted, also those that are away"), a.Node.Trusted)
	answer(a, describe("trust-peer", "PUT /peers/{peer_id}/trust", "Trust a peer's key to sign packages, or stop trusting it"),
		func(ctx context.Context, in *trustInput) (client.Peer, error) {
			return a.Node.Trust(ctx, in.PeerID, in.Body.Trusted)
		})
	read(a, describe("get-settings", "GET /settings", "Read the settings"),
		func(context.Context) client.Settings { return a.Node.Settings() })
	answer(a, describe("change-settings", "PATCH /settings", "Change settings by key; if one is wrong, none changes"),
		func(_ context.Context, in *body[map[string]any]) (client.Settings, error) {
			return a.Node.Configure(in.Body)
		})
	command(a, describe("rescan", "POST /rescan", "Walk all games now"),
		func(ctx context.Context, in *body[*rescanOptions]) error {
			return a.Node.Rescan(ctx, in.Body != nil && in.Body.Rebuild)
		})
	command(a, describe("quit", "POST /quit", "End the process that runs the gateway"),
		func(context.Context, *none) error {
			a.Quit()
			return nil
		})
}
