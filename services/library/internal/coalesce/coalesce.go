// Package coalesce runs one piece of work per key at a time. A request for an idle
// key starts at once. All that come meanwhile become one pending request, so a
// burst costs two runs and the last of them begins after the burst's last request.
package coalesce

import (
	"context"
	"sync"
	"time"
)

// breath parts a run from a pending one, or a file that is being copied in would
// keep a core busy with walks.
const breath = 20 * time.Millisecond

// Group is safe for concurrent use.
type Group[Request any] struct {
	ctx   context.Context
	work  func(key string, request Request) error
	merge func(a, b Request) Request

	mu sync.Mutex
	// pending has a key while its work runs. The value is nil if nothing waits.
	pending map[string]*Turn[Request]
	running sync.WaitGroup
}

// Turn is one run of the work.
type Turn[Request any] struct {
	request Request
	done    chan struct{}
	err     error
}

// New makes a Group that starts no work once ctx has ended.
func New[Request any](ctx context.Context, work func(key string, request Request) error, merge func(a, b Request) Request) *Group[Request] {
	return &Group[Request]{ctx: ctx, work: work, merge: merge, pending: map[string]*Turn[Request]{}}
}

// Ask returns the run that will take the request into account.
func (g *Group[Request]) Ask(key string, request Request) *Turn[Request] {
	g.mu.Lock()
	defer g.mu.Unlock()
	turn, busy := g.pending[key]
	if turn != nil {
		turn.request = g.merge(turn.request, request)
		return turn
	}
	turn = &Turn[Request]{request: request, done: make(chan struct{})}
	switch {
	case g.ctx.Err() != nil:
		turn.err = g.ctx.Err()
		close(turn.done)
	case busy:
		g.pending[key] = turn
	default:
		g.pending[key] = nil
		g.running.Go(func() { g.run(key, turn) })
	}
	return turn
}

func (g *Group[Request]) run(key string, turn *Turn[Request]) {
	for runs := 1; turn != nil; runs++ {
		if turn.err = g.ctx.Err(); turn.err == nil {
			turn.err = g.work(key, turn.request)
		}
		close(turn.done)
		if runs > 1 {
			time.Sleep(breath)
		}
		g.mu.Lock()
		if turn, g.pending[key] = g.pending[key], nil; turn == nil {
			delete(g.pending, key)
		}
		g.mu.Unlock()
	}
}

// Wait returns, after the group's context has ended, when all work has.
func (g *Group[Request]) Wait() {
	g.mu.Lock()
	<-g.ctx.Done() // With the lock, no Ask is between its check and its start.
	g.mu.Unlock()
	g.running.Wait()
}

// Wait returns the run's error, or that of ctx.
func (t *Turn[Request]) Wait(ctx context.Context) error {
	select {
	case <-t.done:
		return t.err
	case <-ctx.Done():
		return ctx.Err()
	}
}
