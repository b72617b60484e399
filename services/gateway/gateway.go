// Package gateway is the node's face: the HTTP API, the event stream, the pages
// and the metrics. It holds no state that it cannot rebuild from the other services.
package gateway

import (
	"context"
	"net"
	"net/http"
	"os"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/gateway/internal/access"
	"github.com/lanspread/lanspread/services/gateway/internal/api"
	"github.com/lanspread/lanspread/services/gateway/internal/guard"
	"github.com/lanspread/lanspread/services/gateway/internal/metrics"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
	"github.com/lanspread/lanspread/services/gateway/internal/pages"
	"github.com/lanspread/lanspread/services/gateway/internal/public"
	"github.com/lanspread/lanspread/services/gateway/internal/server"
)

// Run is the service.
func Run(ctx context.Context, env service.Env) error {
	settings := env.Settings.Get()
	door, err := access.Open(env.State, settings.HTTP)
	if err != nil {
		return err
	}
	defer func() {
		if err := door.MarkStopped(); err != nil {
			env.Log.Warn("cannot tell clients of the stop", "error", err)
		}
	}()
	view := node.Follow(env)
	contract.Diagnose(contract.Gateway).Handle(env.Bus, func(context.Context, bus.None) ([]contract.Finding, error) {
		return view.Diagnose(), nil
	})
	handler := guard.Strict(guard.SameOrigin(hostNames(settings.HTTP), routes(env, view, door)))

	parts, ctx := errgroup.WithContext(ctx)
	parts.Go(func() error { return server.Serve(ctx, door.Listener, handler, env.Log) })
	parts.Go(func() error { view.Watch(ctx); return nil })
	parts.Go(func() error { public.Run(ctx, env, view); return nil })
	parts.Go(func() error {
		return service.UntilChanged(ctx, env, settings, func(s config.Settings) string { return s.HTTP })
	})
	env.Log.Info("serving the page and the API", "url", door.URL)
	env.Ready() // Only now: whoever is told may call the API at once.
	return parts.Wait()
}

func routes(env service.Env, view *node.Node, door *access.Door) http.Handler {
	keys := &guard.Keys{Token: door.Token}
	mux := http.NewServeMux()
	mux.Handle("/", pages.Handler(map[string]string{"/": "index.html"}))
	mux.Handle("/api/", (&api.API{Node: view, Keys: keys, URL: door.URL, Quit: env.Quit}).Handler())
	mux.Handle("GET /metrics", keys.Require(metrics.Handler(view)))
	mux.HandleFunc("GET /healthz", metrics.Health)
	mux.Handle("GET /readyz", metrics.Readiness(view))
	return mux
}

// hostNames lists the names that a request may call the node by: the one in the
// settings, and the PC's own if the node listens on every address.
func hostNames(address string) []string {
	host, _, err := net.SplitHostPort(strings.ToLower(address))
	if err != nil {
		return nil
	}
	if host != "" && !net.ParseIP(host).IsUnspecified() {
		return []string{host}
	}
	own, err := os.Hostname()
	if err != nil {
		return nil
	}
	return []string{strings.ToLower(own), strings.ToLower(own) + ".local"}
}
