package gateway_test

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/gateway"
)

// rig is a real gateway on a real bus. The test plays the other services, which
// lets it put them in any state.
type rig struct {
	*servicetest.Node
	t          *testing.T
	api        *client.Client
	URL, Token string
	stop       func()
	quits      atomic.Int32

	catalog    *bus.Owner[contract.Entry]
	games      *bus.Owner[contract.Game]
	offers     *bus.Owner[contract.Offer]
	peers      *bus.Owner[contract.Peer]
	fetches    *bus.Owner[contract.Fetch]
	installer  *bus.Conn
	operations *bus.Owner[contract.Operation]
	outcomes   *bus.Owner[contract.Outcome]
}

func newRig(t *testing.T, settings map[string]any) *rig {
	t.Parallel()
	r := &rig{Node: servicetest.New(t, settings), t: t}
	r.Quit = func() { r.quits.Add(1) }
	r.catalog = contract.Catalog.Own(r.Bus, map[string]contract.Entry{"quake3": {ID: "quake3", Title: "Quake III Arena"}})
	r.games = contract.Games.Own(r.Bus, nil)
	contract.LibraryState.Own(r.Bus, map[string]contract.LibraryStatus{contract.Sole: {}})
	r.offers, r.peers = contract.Offers.Own(r.Bus, nil), contract.Peers.Own(r.Bus, nil)
	r.fetches = contract.Fetches.Own(r.Bus, nil)
	for _, name := range []string{contract.Library, contract.Discovery, contract.Transfer} {
		play(r.Bus, name)
	}
	r.startInstaller()
	r.start()
	return r
}

func play(conn *bus.Conn, service string) {
	reply(conn, contract.Ping(service), contract.Health{Version: "test", PID: os.Getpid()}, nil)
	reply(conn, contract.Diagnose(service), nil, nil)
}

// reply gives every request the same answer, and returns the count of requests.
func reply[Request, Reply any](conn *bus.Conn, method bus.Method[Request, Reply], answer Reply, err error) *atomic.Int32 {
	var asked atomic.Int32
	method.Handle(conn, func(context.Context, Request) (Reply, error) {
		asked.Add(1)
		return answer, err
	})
	conn.Flush(context.Background())
	return &asked
}

func (r *rig) startInstaller() {
	r.installer = r.Connect()
	r.operations, r.outcomes = contract.Operations.Own(r.installer, nil), contract.Outcomes.Own(r.installer, nil)
	play(r.installer, contract.Installer)
}

func (r *rig) start() {
	r.stop = r.Start(contract.Gateway, gateway.Run)
	r.api = must(client.Find(r.State))
	r.URL, r.Token = decode[struct{ URL string }](r.published()).URL, decode[struct{ Token string }](r.published()).Token
}

func (r *rig) published() []byte { return must(os.ReadFile(filepath.Join(r.State, "gateway.json"))) }

type answer struct {
	status int
	header http.Header
	body   []byte
}

// do sends "METHOD /path" with the token, unless headers, given in pairs, replace it.
func (r *rig) do(route, body string, headers ...string) answer {
	return fetch(r.URL, route, strings.NewReader(body), append([]string{"Authorization", "Bearer " + r.Token}, headers...)...)
}

func fetch(base, route string, body io.Reader, headers ...string) answer {
	method, path, _ := strings.Cut(route, " ")
	request := must(http.NewRequest(method, base+path, body))
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	request.Close = true
	response, err := (&http.Client{Timeout: testkit.Patience, Transport: &http.Transport{}}).Do(request)
	if err != nil {
		return answer{body: []byte(err.Error())}
	}
	defer response.Body.Close()
	got := answer{status: response.StatusCode, header: response.Header}
	if response.Header.Get("Content-Type") != "text/event-stream" {
		got.body = must(io.ReadAll(response.Body))
	}
	return got
}

func (a answer) expectProblem(t *testing.T, status int, code, detail string) client.Problem {
	t.Helper()
	var problem client.Problem
	err := json.Unmarshal(a.body, &problem)
	if err != nil || a.status != status || problem.Status != status || problem.Code != code ||
		!strings.Contains(problem.Detail, detail) || a.header.Get("Content-Type") != "application/problem+json" {
		t.Errorf("got %d %s %s, want the problem %d %s with %q", a.status, a.header.Get("Content-Type"), a.body, status, code, detail)
	}
	return problem
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func decode[T any](data []byte) (value T) {
	return *must(&value, json.Unmarshal(data, &value))
}

func here(id, version, installedVersion string, downloaded, installed bool) contract.Game {
	game := contract.Game{InstalledVersion: installedVersion, Summary: contract.Summary{
		ID: id, Version: version, Downloaded: downloaded, Installed: installed, Availability: contract.LocalOnly,
	}}
	if downloaded {
		game.Availability, game.Size = contract.Ready, 100
	}
	return game
}
