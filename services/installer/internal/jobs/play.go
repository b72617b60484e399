package jobs

import (
	"context"
	"fmt"
	"sync"
	"time"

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

	roster *launch.Roster
	// resumed is closed once running has the games from before the service's start.
	resumed chan struct{}

	mu      sync.Mutex
	running *bus.Owner[contract.Session]
	failed  *bus.Owner[contract.FailedStart]
}

// NewSessions offers the tables of running games and of failed starts.
func NewSessions(ctx context.Context, runner *Runner, hold func(id string) (func(), error)) *Sessions {
	s := &Sessions{
		runner: runner, hold: hold, ctx: ctx, roster: launch.NewRoster(runner.State, runner.Log), resumed: make(chan struct{}),
		running: contract.Running.Own(runner.Bus, nil), failed: contract.FailedStarts.Own(runner.Bus, nil),
	}
	s.watchers.Go(s.resume)
	return s
}

// resume takes no hold, since operations look for a game's programs themselves.
func (s *Sessions) resume() {
	defer close(s.resumed)
	for _, run := range s.roster.Resume(s.runner.Games) {
		request := contract.PlayRequest{ID: run.ID, Server: run.Server}
		s.mark(request, true)
		s.watchers.Go(func() {
			defer s.mark(request, false)
			s.outlast(run)
		})
	}
}

// outlast leaves a run in the roster if the service ends first.
func (s *Sessions) outlast(run *launch.Run) {
	if s.roster.Await(s.ctx, run); s.ctx.Err() == nil {
		s.roster.End(run)
	}
}

// Wait returns once no game is watched any more.
func (s *Sessions) Wait() { s.watchers.Wait() }

// Play returns once the game's first step has begun.
func (s *Sessions) Play(ctx context.Context, request contract.PlayRequest) (contract.Started, error) {
	select {
	case <-s.resumed:
	case <-ctx.Done():
		return contract.Started{}, ctx.Err()
	}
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
	if err != nil {
		end()
		return contract.Started{}, err
	}
	s.failed.Delete(request.ID)
	run := s.roster.Begin(request.ID, plan)
	finish, err := plan.Start()
	if err != nil {
		s.roster.End(run)
		end()
		return contract.Started{}, err
	}
	s.watchers.Go(func() {
		defer end()
		if err := finish(s.ctx); err != nil {
			s.runner.Log.Warn("the game did not start", "game", game.ID, "error", err)
			s.failed.Put(request.ID, contract.FailedStart{At: time.Now(), Error: bus.ErrorOf(err)})
		}
		s.outlast(run)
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
		ID: game.ID, Dir: game.Dir, Program: game.InstalledProgram(f), Server: request.Server, Elevate: request.Elevate,
		Player: settings.Name, Language: settings.Language, Runner: settings.Installer.Runner,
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
