// Package host runs a node's bus and services in this process: all of them on a
// player's PC, or one of them on a seed server.
package host

import (
	"context"
	"io"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
)

const busName = "bus"

// Host is a state folder with its settings read.
type Host struct {
	State    string
	Settings *config.Live
	version  string
	log      *slog.Logger
}

// Open reads the settings. flags may be nil.
func Open(state string, flags *pflag.FlagSet, version string, logs io.Writer) (*Host, error) {
	settings, err := config.Open(state, flags)
	if err != nil {
		return nil, err
	}
	log := newLogger(settings, logs)
	// Libraries print through the standard logger, which would break up JSON logs.
	slog.SetDefault(log)
	slog.SetLogLoggerLevel(slog.LevelDebug)
	return &Host{state, settings, version, log}, nil
}

// RunAll runs the services on a bus with no listener, and calls ready once they all are.
func (h *Host) RunAll(ctx context.Context, services map[string]service.Run, ready func()) error {
	release, err := claim(h.State, append([]string{busName}, slices.Sorted(maps.Keys(services))...)...)
	if err != nil {
		return err
	}
	defer release()
	if remote := h.Settings.Get().Bus; remote.URL != "" {
		return h.supervise(ctx, remote.Endpoint(), services, ready)
	}
	server, err := bus.StartInProcess()
	if err != nil {
		return err
	}
	defer server.Close()
	return h.supervise(ctx, server.Endpoint(), services, ready)
}

// RunBus runs split mode's bus.
func (h *Host) RunBus(ctx context.Context) error {
	release, err := claim(h.State, busName)
	if err != nil {
		return err
	}
	defer release()
	server, err := bus.StartOnLoopback(h.State)
	if err != nil {
		return err
	}
	defer server.Close()
	h.log.Info("ready", "service", busName)
	<-ctx.Done()
	return nil
}

// RunService runs one service of split mode.
func (h *Host) RunService(ctx context.Context, name string, run service.Run) error {
	release, err := claim(h.State, name)
	if err != nil {
		return err
	}
	defer release()
	endpoint := bus.Loopback(h.State)
	if remote := h.Settings.Get().Bus; remote.URL != "" {
		endpoint = remote.Endpoint()
	}
	return h.supervise(ctx, endpoint, map[string]service.Run{name: run}, func() { h.log.Info("ready", "service", name) })
}

// supervise starts over when the node takes a new identity, because the peer ID is
// part of every subject.
func (h *Host) supervise(ctx context.Context, endpoint bus.Endpoint, services map[string]service.Run, ready func()) error {
	var watchers sync.WaitGroup
	defer watchers.Wait()
	ctx, quit := context.WithCancel(ctx)
	defer quit()
	watchers.Go(func() { h.Settings.Watch(ctx) })

	env := service.Env{Settings: h.Settings, State: h.State, Version: h.version, Log: h.log, Ready: sync.OnceFunc(ready), Quit: quit}
	env.Split = len(services) == 1
	for ctx.Err() == nil {
		self, err := identity.Load(h.State)
		if err != nil {
			return err
		}
		env.Identity = self
		life, end := context.WithCancel(ctx)
		watchers.Go(func() {
			defer end()
			h.awaitNewIdentity(life, self.PeerID)
		})
		if err := service.Supervise(life, endpoint, env, services); err != nil {
			return err
		}
	}
	return nil
}

func (h *Host) awaitNewIdentity(ctx context.Context, peerID string) {
	for tick := pace.Tick(2 * time.Second); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		if stored, err := identity.Read(h.State); err == nil && stored.PeerID != peerID {
			h.log.Info("starting over with a new identity", "peer_id", stored.PeerID)
			return
		}
	}
}
