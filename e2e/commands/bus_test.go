package commands_test

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/lanspread/lanspread/e2e/internal/fixture"
	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// A plain NATS client follows docs/bus.md, whose subjects are a promise.
func TestDocumentedSubjects(t *testing.T) {
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	seed := node.Start(t, "seed", node.Split(), node.With(fixture.Game(t, "quake3", fixture.Files{"quake3.exe": "one"})))
	var published struct{ Address, Token string }
	check(json.Unmarshal([]byte(fixture.ReadFile(t, filepath.Join(seed.State, "bus.json"))), &published))
	bus, err := nats.Connect(published.Address, nats.Token(published.Token))
	check(err)
	defer bus.Close()

	manual := fixture.ReadFile(t, filepath.Join(node.Checkout(), "docs", "bus.md"))
	events := map[string]*nats.Subscription{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z]+\\.[a-z]+)` \\|").FindAllStringSubmatch(manual, -1) {
		events[row[1]], err = bus.SubscribeSync("lanspread.*.evt.v1." + row[1])
		check(err)
	}
	if check(bus.Flush()); len(events) < 11 {
		t.Fatalf("the manual names only %d subjects", len(events))
	}
	seed.Run("install", "quake3")

	requests := "lanspread." + seed.Status().PeerID + ".req.v1."
	for subject, subscription := range events {
		event, err := subscription.NextMsg(testkit.Patience)
		check(err)
		if subject == "installer.lifecycle" {
			if !strings.Contains(string(event.Data), `"kind":"game-install-begin"`) {
				t.Errorf("%s: got %s", subject, event.Data)
			}
			continue
		}
		reply, err := bus.Request(requests+subject+".snapshot", []byte("{}"), testkit.Patience)
		check(err)
		type table struct {
			Epoch string
			Put   map[string]struct{ Installed bool }
		}
		var change table
		var snapshot struct{ Result table }
		check(json.Unmarshal(event.Data, &change))
		check(json.Unmarshal(reply.Data, &snapshot))
		if change.Epoch == "" || change.Epoch != snapshot.Result.Epoch || subject == "library.games" && !snapshot.Result.Put["quake3"].Installed {
			t.Errorf("%s: got the event %s and the snapshot %s", subject, event.Data, reply.Data)
		}
	}
}
