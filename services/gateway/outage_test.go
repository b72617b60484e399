package gateway_test

import (
	"context"
	"crypto/rand"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/gateway"
)

func TestReadsGoOnWithoutAService(t *testing.T) {
	r := newRig(t, nil)
	r.games.Put("quake3", here("quake3", "20240101", "", true, false))
	r.installer.Close()
	status := must(r.api.Status(t.Context()))
	for _, service := range status.Services {
		if service.Up == (service.Name == contract.Installer) || status.Healthy {
			t.Errorf("got %+v in %+v", service, status)
		}
	}
	if games := must(r.api.Games(t.Context(), false)); len(games) != 1 {
		t.Errorf("got %+v", games)
	}
	r.do("GET /api/v1/operations/t1", "").expectProblem(t, 503, "unavailable", "installer")
}

func TestRestartKeepsTokenAndPort(t *testing.T) {
	r := newRig(t, nil)
	url, token, early := r.URL, r.Token, r.api
	r.stop()
	if _, err := early.Status(t.Context()); !errors.Is(err, client.ErrNoNode) || !strings.Contains(err.Error(), "lanspread run") {
		t.Errorf("a stopped node gave %v", err)
	}
	if r.start(); r.URL != url || r.Token != token {
		t.Errorf("%s became %s, or the token changed", url, r.URL)
	}

	r.stop()
	taken := must(net.Listen("tcp", strings.TrimPrefix(url, "http://")))
	defer taken.Close()
	r.start()
	if must(early.Status(t.Context())); early.URL() == url {
		t.Error("the client did not follow the node to a new port")
	}

	r.stop()
	must(0, os.WriteFile(filepath.Join(r.State, "gateway.json"), []byte(`{"token": ""`), 0o600))
	if r.start(); len(r.Token) < len(token) {
		t.Errorf("a damaged file gave the token %q", r.Token)
	}
}

func TestAnotherProgramOnAStalePortIsNoNode(t *testing.T) {
	r := newRig(t, nil)
	other := httptest.NewServer(http.FileServerFS(os.DirFS(t.TempDir())))
	defer other.Close()
	for _, url := range []string{other.URL, r.URL} {
		state := t.TempDir()
		must(0, os.WriteFile(filepath.Join(state, "gateway.json"), []byte(`{"url": "`+url+`", "token": "stale"}`), 0o600))
		if _, err := must(client.Find(state)).Status(t.Context()); !errors.Is(err, client.ErrNoNode) {
			t.Errorf("got %v", err)
		}
	}
}

func TestWaitOutlastsRestartsAndEndsWithTheGameIdle(t *testing.T) {
	r := newRig(t, nil)
	operation := contract.Operation{ID: "quake3", Ticket: "t1", Phase: contract.Downloading}
	r.operations.Put("quake3", operation)
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	told, ended, api := make(chan string, 1000), make(chan error, 1), r.api
	go func() {
		defer close(told)
		_, err := api.Wait(ctx, "t1", func(now client.Ticket) { told <- now.Operation.Phase + " " + now.Operation.Waiting })
		ended <- err
	}()
	expect := func(text string) {
		t.Helper()
		for line := range told {
			if strings.Contains(line, text) {
				return
			}
		}
		t.Fatalf("Wait ended with %v before it told of %q", <-ended, text)
	}
	expect("downloading")
	r.stop()
	expect("the node is not answering")
	r.installer.Close()
	r.start()
	expect("the installer service is not running")

	installer := r.Connect()
	operation.Phase = contract.Installing
	contract.Outcomes.Own(installer, map[string]contract.Outcome{"t1": {Ticket: "t1", Error: &bus.Error{Code: bus.Failed, Message: "disk full"}}})
	operations := contract.Operations.Own(installer, map[string]contract.Operation{"quake3": operation})
	expect("installing")
	operations.Delete("quake3")
	if err := <-ended; client.CodeOf(err) != "failed" || err.Error() != "disk full" {
		t.Errorf("got %v", err)
	}
}

func TestClientEventsOutlastARestart(t *testing.T) {
	r := newRig(t, nil)
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	snapshots := 0
	for event, err := range r.api.Events(ctx) {
		if err != nil {
			t.Fatal(err)
		}
		if event.Name != "snapshot" {
			continue
		}
		if snapshots++; snapshots == 2 {
			return
		}
		r.stop()
		r.start()
	}
	t.Error("the events ended")
}

func TestAPIAnswersWhoeverIsToldOfReadiness(t *testing.T) {
	t.Parallel()
	node := servicetest.New(t, nil)
	ctx, stop := context.WithTimeout(t.Context(), testkit.Patience)
	defer stop()
	env := node.Env
	env.Ready = func() {
		defer stop()
		if _, err := must(client.Find(node.State)).BrowserURL(ctx); err != nil {
			t.Error(err)
		}
	}
	must(0, gateway.Run(ctx, env))
}

func TestLongActionEndsWhenItsServiceDies(t *testing.T) {
	r := newRig(t, nil)
	// The handler is on a connection that stays, since a dead process sends no last word.
	contract.Cancel.Handle(r.Bus, func(ctx context.Context, _ contract.GameRef) (bus.None, error) {
		r.installer.Close()
		<-ctx.Done()
		return bus.None{}, ctx.Err()
	})
	r.Bus.Flush(t.Context())
	r.do("POST /api/v1/games/quake3/cancel", "").expectProblem(t, 503, "unavailable", "stopped before it answered")
}

func TestLongActionEndsWhenItsServiceRestartsUnderTheSamePID(t *testing.T) {
	r := newRig(t, nil)
	r.installer.Close()
	// Each ping finds another run, and none finds the service down.
	contract.Ping(contract.Installer).Handle(r.Bus, func(context.Context, bus.None) (contract.Health, error) {
		return contract.Health{PID: 1, RunID: rand.Text()}, nil
	})
	contract.Cancel.Handle(r.Bus, func(ctx context.Context, _ contract.GameRef) (bus.None, error) {
		<-ctx.Done()
		return bus.None{}, ctx.Err()
	})
	r.Bus.Flush(t.Context())
	r.do("POST /api/v1/games/quake3/cancel", "").expectProblem(t, 503, "unavailable", "stopped before it answered")
}
