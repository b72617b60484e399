package queue

import (
	"sync"
)

// Hold keeps a game's install and scripts as they are until release is called,
// for as long as it is played. It gives Busy while an operation changes them.
func (q *Queue) Hold(id string) (release func(), err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if op := q.ops[id]; op != nil && op.exclusive {
		return nil, op.busy()
	}
	q.held[id]++
	return sync.OnceFunc(func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		if q.held[id]--; q.held[id] == 0 {
			delete(q.held, id)
		}
	}), nil
}

// Held reports whether a game is being played.
func (q *Queue) Held(id string) bool {
	q.mu.RLock()
	defer q.mu.RUnlock()
	return q.held[id] > 0
}

// TryExclude makes every Hold fail until Admit or the operation's end. It reports
// false while the game is held.
func (o *Op) TryExclude() bool {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	o.exclusive = o.queue.held[o.ID] == 0
	return o.exclusive
}

// Admit lets the game be played again.
func (o *Op) Admit() {
	o.queue.mu.Lock()
	defer o.queue.mu.Unlock()
	o.exclusive = false
}
