// Package page_test uses the pages in real Chromium, against real nodes. Its tests
// take turns, because each Chromium fills a core.
package page_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// gone is how a request to a node that has stopped can fail.
var gone = []string{"ERR_CONNECTION_", "ERR_INCOMPLETE_CHUNKED_ENCODING", "ERR_EMPTY_RESPONSE", "ERR_SOCKET_NOT_CONNECTED"}

func card(id string) string { return `.card[data-id="` + id + `"]` }

func field(key string) string { return `[id="` + key + `"]` }

func configure(t *testing.T, n *node.Node, settings string) {
	t.Helper()
	if status, reply := n.API(http.MethodPatch, "/api/v1/settings", settings); status != http.StatusOK {
		t.Fatalf("change settings: %d %s", status, reply)
	}
}

// keepPort has a node on loopback come back on the port that it has now, as one with the default port does.
func keepPort(t *testing.T, n *node.Node) {
	t.Helper()
	address, err := url.Parse(n.Gateway().URL)
	if err != nil {
		t.Fatal(err)
	}
	n.Flags = append(n.Flags, "--http", address.Host)
}

func titled(game *fixture.Package, title string) *fixture.Package {
	game.Title = title
	return game
}

// publicPage turns a node's public page on, and returns its address, which ends in a slash.
func publicPage(t *testing.T, n *node.Node) string {
	t.Helper()
	configure(t, n, `{"public.listen": "127.0.0.1:0"}`)
	var status struct {
		PublicURL string `json:"public_url"`
	}
	testkit.Eventually(t, "the public page is on", func() bool {
		n.JSON(&status, "status")
		return status.PublicURL != ""
	})
	return strings.TrimSuffix(status.PublicURL, "/") + "/"
}
