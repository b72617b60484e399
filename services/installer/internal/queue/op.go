package queue

import (
	"context"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

const (
	progressInterval = 250 * time.Millisecond
	// keptOutcomes is more than a real catalog has games, for download --all.
	keptOutcomes = 256
)

// Op is one operation, as its work sees it.
type Op struct {
	contract.Request
	Ticket string

	queue  *Queue
	ctx    context.Context
	cancel context.CancelCauseFunc
	done   chan struct{}

	// The queue's lock guards the rest.
	row           contract.Operation
	reported      time.Time
	pinned, relay string
	turn          turn
	delayed       bool
	exclusive     bool
	finished      bool
}

func (o *Op) busy() error {
	return bus.Errorf(contract.Busy, "%s is busy: its %s is not finished; wait for that, or cancel it", o.ID, o.Action)
}

// change edits the operation under the lock, and publishes its row.
func (o *Op) change(edit func()) {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	edit()
	o.queue.operations.Put(o.ID, o.row)
}

// Enter begins a phase. From the first on, the game is not served.
func (o *Op) Enter(phase contract.Phase) {
	o.change(func() {
		o.row.Phase, o.row.Progress, o.row.Waiting, o.reported = phase, contract.Progress{}, "", time.Time{}
	})
}

// Progress may be called as often as wanted, from any goroutine.
func (o *Op) Progress(done, total int64) {
	q := o.queue
	q.mu.RLock()
	due := done == total || time.Since(o.reported) >= progressInterval
	q.mu.RUnlock()
	if due {
		o.change(func() { o.row.Progress, o.reported = contract.Progress{Done: done, Total: total}, time.Now() })
	}
}

// Waiting says what holds the operation up, or with "" that nothing does.
func (o *Op) Waiting(reason string) { o.change(func() { o.row.Waiting = reason }) }

// Pin binds the request to one manifest, also after a restart.
func (o *Op) Pin(hash string) {
	o.change(func() { o.pinned = hash })
	o.queue.save()
}

// Pinned returns the hash of that manifest, or "".
func (o *Op) Pinned() string {
	o.queue.mu.RLock()
	defer o.queue.mu.RUnlock()
	return o.pinned
}

// Relay lets transfer pass on the chunks of this manifest, or with "" of none.
func (o *Op) Relay(hash string) { o.change(func() { o.relay = hash }) }

// Delayed reports whether the operation has waited for a turn or through a
// restart, so that the player is no longer standing by.
func (o *Op) Delayed() bool {
	o.queue.mu.RLock()
	defer o.queue.mu.RUnlock()
	return o.delayed
}

// finish stores the outcome before anyone hears of it, so that a restart neither
// loses it nor does the work again.
func (q *Queue) finish(op *Op, notes []string, err error) {
	outcome := contract.Outcome{Ticket: op.Ticket, ID: op.ID, Action: op.Action, Ended: time.Now(), Error: bus.ErrorOf(err), Notes: notes}
	if err != nil {
		q.env.Log.Warn("operation failed", "game", op.ID, "action", op.Action, "error", err, "notes", notes)
	} else {
		q.env.Log.Info("operation finished", "game", op.ID, "action", op.Action, "notes", notes)
	}
	change := bus.Change[contract.Outcome]{Put: map[string]contract.Outcome{op.Ticket: outcome}}
	q.mu.Lock()
	op.finished, q.ended = true, append(q.ended, outcome)
	for len(q.ended) > keptOutcomes {
		change.Deleted = append(change.Deleted, q.ended[0].Ticket)
		q.ended = slices.Delete(q.ended, 0, 1)
	}
	q.mu.Unlock()
	q.save()

	q.mu.Lock()
	defer q.mu.Unlock()
	q.outcomes.Apply(change)
	delete(q.ops, op.ID)
	q.operations.Delete(op.ID)
	q.wake()
	close(op.done)
}
