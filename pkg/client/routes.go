package client

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

// Status reads the node's state. It succeeds also while services are down.
func (c *Client) Status(ctx context.Context) (Status, error) {
	return get[Status](ctx, c, "/status")
}

// Doctor returns what the services find wrong or worth knowing, worst first.
func (c *Client) Doctor(ctx context.Context) ([]Finding, error) {
	return get[[]Finding](ctx, c, "/doctor")
}

// Games lists the games that are here or on the LAN, or with all the whole catalog.
func (c *Client) Games(ctx context.Context, all bool) ([]Game, error) {
	return get[[]Game](ctx, c, "/games?all="+strconv.FormatBool(all))
}

// Game returns one game in full.
func (c *Client) Game(ctx context.Context, id string) (GameDetails, error) {
	return get[GameDetails](ctx, c, gamePath(id))
}

// Submit queues an operation. What is wrong already fails at once.
func (c *Client) Submit(ctx context.Context, request Request) (Ticket, error) {
	return call[Ticket](ctx, c, actionTimeout, http.MethodPost, "/operations", request)
}

// Cancel ends a game's operation, and returns when it has rolled back.
func (c *Client) Cancel(ctx context.Context, id string) error {
	return c.post(ctx, workTimeout, gamePath(id)+"/cancel", nil)
}

// Play starts an installed game, and does not wait for it to end.
func (c *Client) Play(ctx context.Context, id string, options PlayOptions) (Started, error) {
	return call[Started](ctx, c, workTimeout, http.MethodPost, gamePath(id)+"/play", options)
}

// Sign signs a game's package with the node's key.
func (c *Client) Sign(ctx context.Context, id string) error {
	return c.post(ctx, actionTimeout, gamePath(id)+"/sign", nil)
}

// Peers lists the other nodes.
func (c *Client) Peers(ctx context.Context) ([]Peer, error) {
	return get[[]Peer](ctx, c, "/peers")
}

// Trusted lists the peers whose keys are trusted, also those that are away.
func (c *Client) Trusted(ctx context.Context) ([]Peer, error) {
	return get[[]Peer](ctx, c, "/trusted")
}

// Trust changes whether a peer's key is trusted to sign packages.
func (c *Client) Trust(ctx context.Context, peerID string, trusted bool) (Peer, error) {
	return call[Peer](ctx, c, actionTimeout, http.MethodPut, "/peers/"+segment(peerID)+"/trust", map[string]bool{"trusted": trusted})
}

// Settings reads the settings that Configure can change.
func (c *Client) Settings(ctx context.Context) (Settings, error) {
	return get[Settings](ctx, c, "/settings")
}

// Configure changes settings by their keys. If one is wrong, none changes.
func (c *Client) Configure(ctx context.Context, values map[string]any) (Settings, error) {
	return call[Settings](ctx, c, actionTimeout, http.MethodPatch, "/settings", values)
}

// Rescan walks all games, and with rebuild also has every file hashed again.
func (c *Client) Rescan(ctx context.Context, rebuild bool) error {
	return c.post(ctx, workTimeout, "/rescan", map[string]bool{"rebuild": rebuild})
}

// BrowserURL returns an address of the page that lets one browser in, once.
func (c *Client) BrowserURL(ctx context.Context) (string, error) {
	login, err := call[struct{ URL string }](ctx, c, actionTimeout, http.MethodPost, "/logins", nil)
	return login.URL, err
}

// Quit ends the process that runs the gateway: on a player's PC, the whole node.
func (c *Client) Quit(ctx context.Context) error { return c.post(ctx, actionTimeout, "/quit", nil) }

func (c *Client) post(ctx context.Context, timeout time.Duration, path string, request any) error {
	_, err := call[struct{}](ctx, c, timeout, http.MethodPost, path, request)
	return err
}

func gamePath(id string) string { return "/games/" + segment(id) }

// segment keeps any text as one step of a path, even what a server would clean away.
func segment(text string) string {
	switch text {
	case "", ".", "..", "/":
		text = strconv.Quote(text)
	}
	return url.PathEscape(text)
}
