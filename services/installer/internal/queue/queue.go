// Package queue is the operation table: at most one operation for each game, a
// bounded number of them at work, in the order of their requests. It outlives a
// restart, and publishes itself as contract.Operations and contract.Outcomes.
package queue

import (
	"context"
	"crypto/rand"
	"fmt"
	"reflect"
	"runtime/debug"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
)

// Work carries out an operation. When ctx ends it rolls back and returns.
type Work func(ctx context.Context, op *Op) (notes []string, err error)

// Queue is the operation table.
type Queue struct {
	env   service.Env
	ctx   context.Context
	work  Work
	store *store
	// running counts the goroutines of operations.
	running sync.WaitGroup

	operations *bus.Owner[contract.Operation]
	outcomes   *bus.Owner[contract.Outcome]

	mu    sync.RWMutex
	ops   map[string]*Op
	order uint64
	// ended holds the latest outcomes, oldest first.
	ended []contract.Outcome
	held  map[string]int
	// changed is closed when a turn or a hold ends.
	changed chan struct{}
}

// Start takes up the operations that the last run left on this games folder. All
// work stops when ctx ends, and goes on at the next Start.
func Start(ctx context.Context, env service.Env, games string, work Work) *Queue {
	q := &Queue{env: env, ctx: ctx, work: work, ops: map[string]*Op{}, held: map[string]int{}, changed: make(chan struct{})}
	var pending []savedOp
	q.store, pending, q.ended = openStore(env, games)

	rows, outcomes := map[string]contract.Operation{}, map[string]contract.Outcome{}
	for _, saved := range pending {
		op := q.add(saved)
		op.delayed = true
		rows[op.ID] = op.row
	}
	for _, outcome := range q.ended {
		outcomes[outcome.Ticket] = outcome
	}
	q.outcomes = contract.Outcomes.Own(env.Bus, outcomes)
	q.operations = contract.Operations.Own(env.Bus, rows)
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, op := range q.ops {
		q.running.Go(func() { q.run(op) })
	}
	return q
}

// Wait returns when all work has stopped. No request may come after it.
func (q *Queue) Wait() { q.running.Wait() }

func (q *Queue) add(saved savedOp) *Op {
	q.order++
	op := &Op{Request: saved.Request, Ticket: saved.Ticket, queue: q, pinned: saved.Pinned, done: make(chan struct{}), turn: wanted}
	op.ctx, op.cancel = context.WithCancelCause(q.ctx)
	op.row = contract.Operation{Ticket: op.Ticket, ID: op.ID, Action: op.Action, Phase: contract.Queued, Order: q.order}
	q.ops[op.ID] = op
	return op
}

// Pending returns the ticket of an equal request that is in the table, or Busy
// for another one on that game, or nothing.
func (q *Queue) Pending(request contract.Request) (ticket string, err error) {
	q.mu.RLock()
	defer q.mu.RUnlock()
	return q.pending(request)
}

func (q *Queue) pending(request contract.Request) (ticket string, err error) {
	switch op := q.ops[request.ID]; {
	case op == nil:
		return "", nil
	case reflect.DeepEqual(op.Request, request):
		return op.Ticket, nil
	default:
		return "", op.busy()
	}
}

// Submit queues a request, and returns its ticket once that is on disk.
func (q *Queue) Submit(request contract.Request) (ticket string, err error) {
	q.mu.Lock()
	if ticket, err = q.pending(request); ticket != "" || err != nil {
		q.mu.Unlock()
		return ticket, err
	}
	op := q.add(savedOp{Ticket: rand.Text(), Request: request})
	q.operations.Put(op.ID, op.row)
	q.mu.Unlock()
	op.TryTurn() // So that one behind others counts as delayed from its start.
	q.save()
	q.running.Go(func() { q.run(op) })
	return op.Ticket, nil
}

// Cancel ends a game's operation, and returns when it has left the table.
func (q *Queue) Cancel(ctx context.Context, id string) error {
	q.mu.RLock()
	op := q.ops[id]
	q.mu.RUnlock()
	if op == nil {
		return bus.Errorf(contract.NotFound, "nothing is being done to %.80q, so there is nothing to cancel", id)
	}
	op.cancel(bus.Errorf(contract.Cancelled, "%s of %s was cancelled", op.Action, id))
	select {
	case <-op.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Activity reports whether an operation holds a game, and which manifest's chunks
// it lets transfer relay.
func (q *Queue) Activity(id string) (active bool, relay string) {
	q.mu.RLock()
	defer q.mu.RUnlock()
	if op := q.ops[id]; op != nil {
		return op.row.Active(), op.relay
	}
	return false, ""
}

func (q *Queue) run(op *Op) {
	defer op.cancel(nil)
	notes, err := q.guarded(op)
	if err != nil && op.ctx.Err() != nil {
		if err = context.Cause(op.ctx); bus.CodeOf(err) != contract.Cancelled {
			return // The service is stopping, and the operation stays in the store.
		}
	}
	q.finish(op, notes, err)
}

// guarded keeps a fault in one game's work from ending the process at every start.
func (q *Queue) guarded(op *Op) (notes []string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			q.env.Log.Error("operation panicked", "game", op.ID, "cause", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("a fault in Lanspread: %v", cause)
		}
	}()
	return q.work(op.ctx, op)
}
