package service

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/thejerf/suture/v4"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// stopTimeout is how long a stopping service is waited for. One that is stuck on
// a dead disk is left behind; what it was writing is recovered at the next start.
const stopTimeout = 1500 * time.Millisecond

// Supervise keeps services running on one bus until ctx ends, or until one fails
// before it was ever ready. Each gets env with its own Bus, Log and Ready.
// env.Ready is called once, on its own goroutine, when all have been ready.
func Supervise(ctx context.Context, endpoint bus.Endpoint, env Env, services map[string]Run) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	supervisor := suture.New("lanspread", suture.Spec{
		EventHook:        func(event suture.Event) { env.Log.Warn("supervisor", "event", event.String()) },
		FailureThreshold: 3,
		FailureBackoff:   2 * time.Second,
		Timeout:          stopTimeout,
	})
	var waiting atomic.Int32
	waiting.Store(int32(len(services)))
	for name, run := range services {
		supervisor.Add(&supervised{name: name, run: run, endpoint: endpoint, env: env, fail: fail, firstReady: func() {
			if waiting.Add(-1) == 0 {
				// It may call the very service whose Ready this is.
				go env.Ready()
			}
		}})
	}
	_ = supervisor.Serve(ctx) // It only repeats that ctx ended.
	if failure, ok := errors.AsType[startError](context.Cause(ctx)); ok {
		return failure.error
	}
	return nil
}

type startError struct{ error }

type supervised struct {
	name       string
	run        Run
	endpoint   bus.Endpoint
	env        Env
	fail       func(error)
	firstReady func()
	wasReady   atomic.Bool
}

func (s *supervised) String() string { return s.name }

func (s *supervised) Serve(ctx context.Context) error {
	err := s.runOnce(ctx)
	for errors.Is(err, ErrRestart) && ctx.Err() == nil {
		err = s.runOnce(ctx)
	}
	if ctx.Err() != nil {
		return suture.ErrDoNotRestart
	}
	if err == nil {
		err = fmt.Errorf("%s stopped by itself", s.name)
	}
	if !s.wasReady.Load() {
		s.fail(startError{err})
		return suture.ErrDoNotRestart
	}
	return err
}

func (s *supervised) runOnce(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	env := s.env
	env.Log = env.Log.With("service", s.name)
	conn, err := s.endpoint.Connect(env.Identity.PeerID, s.name, env.Log)
	if err != nil {
		return err
	}
	defer conn.Close()
	env.Bus = conn
	health := contract.Health{Version: env.Version, PID: os.Getpid(), RunID: rand.Text()}
	env.Ready = sync.OnceFunc(func() {
		contract.Ping(s.name).Handle(conn, func(context.Context, bus.None) (contract.Health, error) {
			return health, nil
		})
		conn.Flush(ctx)
		if !s.wasReady.Swap(true) {
			s.firstReady()
		}
	})
	return s.run(ctx, env)
}
