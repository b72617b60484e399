// Package public is the listener for guests: client downloads and the wall screen.
// It has no token, so it shows no address, path or key, and can change nothing.
package public

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"
	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/gateway/internal/access"
	"github.com/lanspread/lanspread/services/gateway/internal/guard"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
	"github.com/lanspread/lanspread/services/gateway/internal/pages"
	"github.com/lanspread/lanspread/services/gateway/internal/problem"
	"github.com/lanspread/lanspread/services/gateway/internal/server"
	"github.com/lanspread/lanspread/services/gateway/internal/stream"
)

const (
	// maxConnections leaves files and memory for the rest of the node.
	maxConnections = 2048
	retryInterval  = 2 * time.Second
)

// Run keeps the listener as the settings say, until ctx ends. Trouble with it is
// doctor's to tell, and never stops the API.
func Run(ctx context.Context, env service.Env, view *node.Node) {
	for ctx.Err() == nil {
		settings, changed := env.Settings.Current()
		var retry <-chan time.Time
		if settings.Public.Listen == "" {
			view.SetPublic(node.Public{})
		} else if err := serve(ctx, env, view, settings); err != nil {
			view.SetPublic(node.Public{Problem: fmt.Sprintf("cannot serve the public page: %v", err)})
			retry = time.After(retryInterval)
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-retry:
		}
	}
}

// serve returns nil when ctx has ended or the address has changed.
func serve(ctx context.Context, env service.Env, view *node.Node, settings config.Settings) error {
	listener, err := net.Listen("tcp", settings.Public.Listen)
	if err != nil {
		return err
	}
	env.Log.Info("serving the public page", "address", listener.Addr().String())
	site := &site{node: view, settings: env.Settings, url: access.LocalURL(listener)}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	site.sample(ctx)
	parts, ctx := errgroup.WithContext(ctx)
	parts.Go(func() error { site.keepSampling(ctx); return nil })
	parts.Go(func() error {
		return server.Serve(ctx, netutil.LimitListener(listener, maxConnections), site.handler(), env.Log)
	})
	_ = service.UntilChanged(ctx, env, settings, func(s config.Settings) string { return s.Public.Listen }) // Either way it ends.
	stop()
	return parts.Wait()
}

func (s *site) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/", pages.Handler(map[string]string{"/": "guest.html", "/wall": "wall.html"}))
	mux.HandleFunc("/public/v1/wall", s.serveWall)
	mux.HandleFunc("/public/v1/events", s.serveEvents)
	mux.HandleFunc("/public/v1/covers/{id}", s.serveCover)
	mux.HandleFunc("/clients/{name}", s.serveClient)
	return guard.Strict(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			w.Header().Set("Allow", "GET, HEAD")
			problem.New(http.StatusMethodNotAllowed, "the public page can only be read").ServeHTTP(w, r)
			return
		}
		mux.ServeHTTP(w, r)
	}))
}

func (s *site) serveCover(w http.ResponseWriter, r *http.Request) {
	if id := r.PathValue("id"); s.node.Supplied(id) {
		if cover, err := s.node.Cover(r.Context(), id); err == nil {
			w.Header().Set("Content-Type", cover.ContentType)
			w.Header().Set("Cache-Control", "max-age=300")
			_ = stream.Send(w, cover.Image) // Fails only when the guest has left.
			return
		}
	}
	problem.New(http.StatusNotFound, "there is no such cover").ServeHTTP(w, r)
}
