package node

import (
	"encoding/json"
	"io"
	"net/http"
	"path/filepath"
	"strings"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Gateway is the content of gateway.json.
type Gateway struct {
	URL   string `json:"url"`
	Token string `json:"token"`
}

// Gateway tells how to reach the running node's API.
func (n *Node) Gateway() (gateway Gateway) {
	n.t.Helper()
	if err := json.Unmarshal([]byte(fixture.ReadFile(n.t, filepath.Join(n.State, "gateway.json"))), &gateway); err != nil {
		n.t.Fatal(err)
	}
	return gateway
}

// HTTP returns a client that connects from the node's machine. It adds no token.
func (n *Node) HTTP() *http.Client {
	transport := &http.Transport{DisableKeepAlives: true, ResponseHeaderTimeout: testkit.Patience}
	if n.Host != nil {
		transport.DialContext = n.Host.DialContext
	}
	return &http.Client{Transport: transport}
}

// API sends a request with the token to a path such as "/api/v1/games". The
// body is JSON or empty.
func (n *Node) API(method, path, body string) (status int, reply string) {
	n.t.Helper()
	gateway := n.Gateway()
	request, err := http.NewRequestWithContext(n.t.Context(), method, strings.TrimSuffix(gateway.URL, "/")+path, strings.NewReader(body))
	if err != nil {
		n.t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+gateway.Token)
	if body != "" {
		request.Header.Set("Content-Type", "application/json")
	}
	response, err := n.HTTP().Do(request)
	if err != nil {
		n.t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		n.t.Fatal(err)
	}
	return response.StatusCode, string(content)
}
