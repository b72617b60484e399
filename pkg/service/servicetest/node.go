// Package servicetest runs services on a real embedded bus, for tests.
package servicetest

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Node is a state folder, a games folder and a bus, with no service running yet.
type Node struct {
	// Env's Bus is the test's own connection, for calling services and for playing
	// the part of those that are not under test.
	service.Env
	Games string

	t        testing.TB
	endpoint bus.Endpoint
}

// New makes a node that stays on loopback. Settings are by key, as in config.yaml.
func New(t testing.TB, settings map[string]any) *Node {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	n := &Node{t: t, Env: service.Env{State: filepath.Join(dir, "state"), Version: "test", Log: testkit.Logger(t), Ready: func() {}, Quit: func() {}}}
	var err error
	n.Identity, err = identity.Load(n.State)
	must(err)
	n.Settings, err = config.Open(n.State, nil)
	must(err)
	all := map[string]any{"games": filepath.Join(dir, "games"), "listen": "127.0.0.1:0", "http": "127.0.0.1:0", "no_mdns": true, "no_browser": true}
	maps.Copy(all, settings)
	must(n.Settings.Update(all))
	n.Games = n.Settings.Get().Games
	must(os.MkdirAll(n.Games, 0o755))

	server, err := bus.StartInProcess()
	must(err)
	t.Cleanup(server.Close)
	n.endpoint = server.Endpoint()
	n.Bus = n.Connect()
	return n
}

// Connect returns one more connection, which the test can close to make a service
// that it plays vanish.
func (n *Node) Connect() *bus.Conn {
	n.t.Helper()
	conn, err := n.endpoint.Connect(n.Identity.PeerID, "test", n.Log)
	if err != nil {
		n.t.Fatal(err)
	}
	n.t.Cleanup(conn.Close)
	return conn
}

// Start runs a service under supervision, and returns when it is ready. It runs
// until stop is called or the test ends.
func (n *Node) Start(name string, run service.Run) (stop func()) {
	n.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	n.Bus.Flush(ctx)
	ready, ended := make(chan struct{}), make(chan error, 1)
	env := n.Env
	env.Ready = func() { close(ready) }
	// The supervisor leaves a slow service behind, which a test must not.
	var running sync.RWMutex
	tracked := func(ctx context.Context, env service.Env) error {
		running.RLock()
		defer running.RUnlock()
		return run(ctx, env)
	}
	go func() {
		ended <- service.Supervise(ctx, n.endpoint, env, map[string]service.Run{name: tracked})
		close(ended)
	}()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			n.t.Logf("%s ended with: %v", name, err)
		}
		running.Lock()
		defer running.Unlock()
	})
	n.t.Cleanup(stop)
	select {
	case <-ready:
	case err := <-ended:
		n.t.Fatalf("%s did not start: %v", name, err)
	case <-time.After(testkit.Patience):
		n.t.Fatalf("%s never became ready", name)
	}
	return stop
}
