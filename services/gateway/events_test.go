package gateway_test

import (
	"bufio"
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// subscriber reads the stream as it is on the wire.
type subscriber struct {
	t     *testing.T
	lines *bufio.Reader
}

func (r *rig) subscribe(lastID string) (*subscriber, client.Event) {
	s := listen(r.t, r.URL+"/api/v1/events", http.Header{"Authorization": {"Bearer " + r.Token}, "Last-Event-Id": {lastID}})
	return s, s.next()
}

func listen(t *testing.T, url string, header http.Header) *subscriber {
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	request := must(http.NewRequestWithContext(ctx, http.MethodGet, url, nil))
	request.Header = header
	return &subscriber{t, bufio.NewReader(must(http.DefaultClient.Do(request)).Body)} //nolint:bodyclose // Its context closes it.
}

func (s *subscriber) next() (event client.Event) {
	s.t.Helper()
	for {
		line, err := s.lines.ReadString('\n')
		if err != nil {
			s.t.Fatalf("the stream ended: %v", err)
		}
		switch field, value, _ := strings.Cut(strings.TrimSpace(line), ": "); field {
		case "id":
			event.ID = value
		case "event":
			event.Name = value
		case "data":
			event.Data = []byte(value)
			return event
		}
	}
}

// until skips to the next event of a name that has the given text in its data.
func (s *subscriber) until(name, text string) client.Event {
	s.t.Helper()
	for {
		if event := s.next(); event.Name == name && strings.Contains(string(event.Data), text) {
			return event
		}
	}
}

func TestStreamCarriesEveryKindOfChange(t *testing.T) {
	r := newRig(t, nil)
	s, first := r.subscribe("")
	if got := decode[client.Snapshot](first.Data); first.Name != "snapshot" || got.Status.PeerID != r.Identity.PeerID {
		t.Fatalf("the stream began with %s %s", first.Name, first.Data)
	}
	r.games.Put("quake3", here("quake3", "20240101", "", true, false))
	s.until("games", `"downloaded":true`)
	r.peers.Put("p1", contract.Peer{PeerID: "p1", Name: "Ann\n\nevent: snapshot"})
	if got := decode[client.Change[client.Peer]](s.until("peers", "p1").Data); got.Changed[0].Name != "Ann\n\nevent: snapshot" {
		t.Errorf("a name with line breaks came as %+v", got)
	}
	r.peers.Delete("p1")
	s.until("peers", `"removed":["p1"]`)
	r.operations.Put("quake3", contract.Operation{ID: "quake3", Ticket: "t1", Phase: contract.Installing})
	s.until("operations", "t1")
	s.until("games", `"operation":"installing"`)
	r.outcomes.Put("t1", contract.Outcome{Ticket: "t1", Notes: []string{"set aside"}})
	s.until("outcomes", "set aside")
	uploads := contract.Uploads.Own(r.Bus, map[string]contract.Upload{"any key": {ID: "quake3", PeerID: "p1", Speed: 5}})
	s.until("uploads", `"speed":5`)
	uploads.Delete("any key")
	s.until("uploads", `"removed":["quake3/p1"]`)
	must(0, r.Settings.Update(map[string]any{"name": "Renamed"}))
	s.until("settings", "Renamed")
	s.until("status", "Renamed")

	document := string(r.do("GET /api/v1/openapi.json", "").body)
	for kind := range strings.FieldsSeq(`game-download-begin game-download-finished game-download-failed game-install-begin game-unpack-finished
		game-install-failed game-uninstall-begin game-uninstall-finished game-uninstall-failed`) {
		contract.Lifecycle.Publish(r.Bus, contract.LifecycleEvent{Kind: contract.LifecycleKind(kind), ID: "quake3", Error: &bus.Error{Message: "why"}})
		if s.until(kind, "why"); !strings.Contains(document, `"`+kind+`"`) {
			t.Errorf("the OpenAPI document lacks %s", kind)
		}
	}
	r.installer.Close()
	s.until("status", "the installer service is not running")
}

func TestStreamResumesByID(t *testing.T) {
	r := newRig(t, nil)
	s, _ := r.subscribe("")
	for _, id := range []string{"one", "two", "three"} {
		contract.Lifecycle.Publish(r.Bus, contract.LifecycleEvent{Kind: contract.InstallBegin, ID: id})
	}
	seen, missed := s.until("game-install-begin", "one"), s.next()
	resumed, first := r.subscribe(seen.ID)
	if first.ID != missed.ID || string(first.Data) != string(missed.Data) {
		t.Errorf("after %s came %s %s, want %s", seen.ID, first.ID, first.Name, missed.ID)
	}
	resumed.until("game-install-begin", "three")

	r.stop()
	r.start()
	for _, lastID := range []string{seen.ID, "nonsense", seen.ID + "999"} {
		if _, first := r.subscribe(lastID); first.Name != "snapshot" {
			t.Errorf("after the unknown %s came %s", lastID, first.Name)
		}
	}
}

func TestProgressIsRateLimited(t *testing.T) {
	r := newRig(t, nil)
	s, _ := r.subscribe("")
	const steps = 500
	start := time.Now()
	for done := range int64(steps) {
		r.fetches.Put("quake3", contract.Fetch{ID: "quake3", Progress: contract.Progress{Done: done + 1}})
		time.Sleep(time.Millisecond)
	}
	count := 1
	for !strings.Contains(string(s.until("transfers", "").Data), fmt.Sprintf(`"done":%d`, steps)) {
		count++
	}
	if allowed := 2 + int(5*time.Since(start).Seconds()); count > allowed {
		t.Errorf("%d events came, where five a second are %d", count, allowed)
	}
}

func TestStalledSubscriberHoldsUpNobody(t *testing.T) {
	r := newRig(t, nil)
	stalled, _ := r.subscribe("")
	quick, _ := r.subscribe("")
	// Far more than the log and the sockets' buffers hold.
	bulk := strings.Repeat("x", 256<<10)
	for i := range 80 {
		contract.Lifecycle.Publish(r.Bus, contract.LifecycleEvent{Kind: contract.InstallBegin, ID: fmt.Sprint("game", i), Ticket: bulk})
		quick.until("game-install-begin", fmt.Sprint("game", i))
	}
	stalled.until("snapshot", "Quake III Arena")
}
