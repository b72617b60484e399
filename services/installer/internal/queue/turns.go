package queue

import (
	"context"
)

// turn is an operation's place among those that may work at once.
type turn int

const (
	yielded turn = iota
	wanted
	taken
)

func (q *Queue) wake() {
	close(q.changed)
	q.changed = make(chan struct{})
}

// TakeTurn waits until the operation may work. Earlier requests go first.
func (o *Op) TakeTurn(ctx context.Context) error {
	for {
		settings, reconfigured := o.queue.env.Settings.Current()
		got, changed := o.try(settings.Installer.Parallel)
		if got {
			return context.Cause(ctx)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-changed:
		case <-reconfigured:
		}
	}
}

// TryTurn is TakeTurn without the wait.
func (o *Op) TryTurn() bool {
	got, _ := o.try(o.queue.env.Settings.Get().Installer.Parallel)
	return got
}

func (o *Op) try(parallel int) (got bool, changed <-chan struct{}) {
	q := o.queue
	q.mu.Lock()
	defer q.mu.Unlock()
	if o.turn == taken {
		return true, nil
	}
	for _, other := range q.ops {
		if other.turn == taken || other.turn == wanted && other.row.Order < o.row.Order {
			if parallel--; parallel == 0 {
				o.turn, o.delayed = wanted, true
				return false, q.changed
			}
		}
	}
	o.turn = taken
	return true, nil
}

// Yield gives the operation's turn, or its claim to one, to the next.
func (o *Op) Yield() {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	if o.turn != yielded {
		o.turn = yielded
		o.queue.wake()
	}
}
