// Package client talks to a running Lanspread node through its HTTP API. Its
// types are the API's own: fields may be added, and none changes its meaning.
package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/statedir"
)

// ErrNoNode means that the node is not running, or does not answer.
var ErrNoNode = errors.New("no Lanspread node is running")

// Client is safe for concurrent use.
type Client struct {
	http *http.Client
	// state is empty for a client made by New.
	state string

	mu   sync.Mutex
	last address
}

type address struct {
	URL     string `json:"url"`
	Token   string `json:"token"`
	Stopped bool   `json:"stopped"`
}

// New returns a client of the node at url, such as http://127.0.0.1:7477.
func New(url, token string) *Client {
	return &Client{last: address{URL: url, Token: token}, http: &http.Client{
		// The token goes to the node alone: through no proxy, and after no redirect.
		Transport:     &http.Transport{DialContext: (&net.Dialer{Timeout: 3 * time.Second}).DialContext, MaxIdleConnsPerHost: 64, IdleConnTimeout: 30 * time.Second},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Find returns a client of the node with this state folder, or with the user's
// own if state is empty. It follows that node across restarts.
func Find(state string) (*Client, error) {
	state, err := statedir.Resolve(state)
	if err != nil {
		return nil, err
	}
	c := New("", "")
	c.state = state
	if _, err := c.locate(); err != nil {
		return nil, err
	}
	return c, nil
}

// URL returns where the node was last found.
func (c *Client) URL() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last.URL
}

func (c *Client) locate() (address, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.state == "" {
		return c.last, nil
	}
	var found address
	data, err := os.ReadFile(filepath.Join(c.state, "gateway.json"))
	if errors.Is(err, fs.ErrPermission) {
		return found, fmt.Errorf("only the user who runs the node can reach it: %w", err)
	}
	if err != nil || json.Unmarshal(data, &found) != nil || found.Stopped || found.URL == "" {
		return found, c.noNode(nil)
	}
	c.last = found
	return found, nil
}

func (c *Client) noNode(cause error) error {
	if c.state == "" {
		return fmt.Errorf("%w at %s: %w", ErrNoNode, c.last.URL, cause)
	}
	return fmt.Errorf("%w for the state folder %s; start one with `lanspread run` (in split mode, `lanspread service gateway`), or name another folder with --state", ErrNoNode, c.state)
}
