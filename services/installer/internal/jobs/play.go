package jobs

import (
	"context"
	"fmt"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/launch"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// Sessions starts games, and holds each against changes while it runs.
type Sessions struct {
	runner *Runner
	hold   func(id string) (release func(), err error)
	// ctx ends with the service. The games themselves run on.
	ctx      context.Context
	watchers sync.WaitGroup

	mu      sync.Mutex
	running *bus.Owner[contract.Session]
}

// NewSessions offers the table of running games.
func NewSessions(ctx context.Context, runner *Runner, hold func(id string) (func(), error)) *Sessions {
	return &Sessions{runner: runner, hold: hold, ctx: ctx, running: contract.Running.Own(runner.Bus, nil)}
}

// Wait returns once no game is watched any more.
func (s *Sessions) Wait() { s.watchers.Wait() }

// Play returns once the game's first step has begun.
func (s *Sessions) Play(ctx context.Context, request contract.PlayRequest) (contract.Started, error) {
	if err := s.runner.checkKnown(ctx, request.ID); err != nil {
		return contract.Started{}, err
	}
	game, err := s.gameToStart(ctx, request)
	if err != nil {
		return contract.Started{}, err
	}
	release, err := s.hold(game.ID)
	if err != nil {
		return contract.Started{}, err
	}
	if !s.mark(request, true) {
		release()
		return contract.Started{}, bus.Errorf(contract.Busy, "%s is running already", request.ID)
	}
	end := func() {
		release()
		s.mark(request, false)
	}
	plan, err := s.prepare(game, request)
	var finish func(context.Context) error
	if err == nil {
		finish, err = plan.Start()
	}
	if err != nil {
		end()
		return contract.Started{}, err
	}
	s.watchers.Go(func() {
		defer end()
		if err := finish(s.ctx); err != nil {
			s.runner.Log.Warn("the game did not start after its set-up", "game", game.ID, "error", err)
		}
	})
	return contract.Started{Notes: plan.Notes}, nil
}

// gameToStart is the game itself, or the package that it names for its server.
func (s *Sessions) gameToStart(ctx context.Context, request contract.PlayRequest) (*txn.Game, error) {
	r := s.runner
	game, err := txn.Find(r.fsys, r.Games, request.ID)
	if err != nil || !request.Server {
		return game, err
	}
	other, err := launch.ServerPackage(game.Dir)
	if err != nil || other == "" {
		return game, err
	}
	if err := r.checkKnown(ctx, other); err != nil {
		return nil, fmt.Errorf("the server of %s is in another package: %w", request.ID, err)
	}
	return txn.Find(r.fsys, r.Games, other)
}

func (s *Sessions) prepare(game *txn.Game, request contract.PlayRequest) (*launch.Plan, error) {
	f, err := game.Look()
	if err != nil {
		return nil, err
	}
	if !f.Installed && game.ID != request.ID {
		return nil, bus.Errorf(contract.Refused, "the server of %s is in the package %s; install that first", request.ID, game.ID)
	}
	settings := s.runner.Settings.Get()
	start := launch.Request{
		ID: game.ID, Dir: game.Dir, Server: request.Server, Elevate: request.Elevate,
		Player: settings.Name, Language: settings.Language, Runner: settings.Installer.Runner,
	}
	// Scripts need no manifest, so an unreadable one only means that no program is named.
	if pin, err := game.Pinned(f); err == nil && pin != nil {
		start.Program = pin.Manifest.Program
	}
	return launch.Prepare(start)
}

// mark reports false if the game, or its server, was in that state already.
func (s *Sessions) mark(request contract.PlayRequest, running bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	before, _ := s.running.Get(request.ID)
	session := before
	if request.Server {
		session.Server = running
	} else {
		session.Game = running
	}
	if session == (contract.Session{}) {
		s.running.Delete(request.ID)
	} else {
		s.running.Put(request.ID, session)
	}
	return session != before
}
