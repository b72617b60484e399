// Package service is what every service is given, and how it is kept running.
package service

import (
	"context"
	"errors"
	"log/slog"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/identity"
)

// Run is a service. It returns within a second of ctx ending, with its goroutines
// ended and its files closed. If it returns earlier it is started again, unless
// the process has only just begun and it was never ready: then the error ends the
// process.
type Run func(ctx context.Context, env Env) error

// ErrRestart, returned by a Run, asks for a fresh start at once, as after a change
// of the games folder.
var ErrRestart = errors.New("restart")

// Env is what a Run is given.
type Env struct {
	// Bus is this run's own connection, closed after it returns.
	Bus      *bus.Conn
	Settings *config.Live
	// State is the state folder.
	State    string
	Identity identity.Identity
	Version  string
	Log      *slog.Logger
	// Ready is called once the service's handlers are in place.
	Ready func()
	// Quit ends the process cleanly.
	Quit func()
	// Split is true where the other services are in other processes.
	Split bool
}

// UntilChanged waits until ctx ends, or until a part of the settings that the
// service cannot change in place differs from started's; then it returns ErrRestart.
func UntilChanged[Part comparable](ctx context.Context, env Env, started config.Settings, part func(config.Settings) Part) error {
	for {
		settings, changed := env.Settings.Current()
		if part(settings) != part(started) {
			return ErrRestart
		}
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		}
	}
}
