package commands_test

import (
	"errors"
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/e2e/internal/node"
)

func TestAPIKeepsToLoopbackUnlessAsked(t *testing.T) {
	t.Parallel()
	party := lan.New(t)
	host := party.Host()
	first, neighbour := node.Start(t, "first", node.On(host)), node.New(t, "neighbour", node.On(party.Host()))
	// reach is a request from the next PC that even knows the token.
	reach := func(n *node.Node, port uint16) (int, error) {
		request, err := http.NewRequest(http.MethodGet, "http://"+host.Addr(port)+"/api/v1/status", nil)
		if err != nil {
			t.Fatal(err)
		}
		request.Header.Set("Authorization", "Bearer "+n.Gateway().Token)
		response, err := neighbour.HTTP().Do(request)
		if err != nil {
			return 0, err
		}
		return response.StatusCode, response.Body.Close()
	}
	if status, err := reach(first, 7477); !errors.Is(err, syscall.ECONNREFUSED) || first.Gateway().URL != "http://127.0.0.1:7477" {
		t.Errorf("the API is at %s, and the next PC got %d, %v", first.Gateway().URL, status, err)
	}

	// The default port gives way; one that was named does not.
	if url := node.Start(t, "second", node.On(host)).Gateway().URL; !strings.HasPrefix(url, "http://127.0.0.1:") || url == first.Gateway().URL {
		t.Errorf("a second node is at %s", url)
	}
	node.New(t, "third", node.On(host)).Try("run", "--no-browser", "--http", "7477").Expect(t, 1, "--http", "7477")

	open := node.Start(t, "open", node.On(host), node.Flags("--http", "0.0.0.0:8080"))
	if status, err := reach(open, 8080); status != http.StatusOK {
		t.Errorf("an API that was opened gave %d, %v", status, err)
	}
	expectOutput(t, open.Run("doctor"), "unencrypted")
}
