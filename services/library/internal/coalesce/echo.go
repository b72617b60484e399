package coalesce

import (
	"sync"
	"time"
)

// Echo repeats a call for a key at doubling intervals, until the key has been
// still for long enough.
type Echo struct {
	First, Still time.Duration
	Call         func(key string)

	mu      sync.Mutex
	echoes  map[string]*echo
	stopped bool
}

type echo struct {
	timer    *time.Timer
	interval time.Duration
	stirred  time.Time
}

// Stir starts a key's intervals anew.
func (e *Echo) Stir(key string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.stopped {
		return
	}
	if e.echoes == nil {
		e.echoes = map[string]*echo{}
	}
	if old := e.echoes[key]; old != nil {
		old.timer.Stop()
	}
	fresh := &echo{interval: e.First, stirred: time.Now()}
	fresh.timer = time.AfterFunc(e.First, func() {
		if e.advance(key, fresh) {
			e.Call(key)
		}
	})
	e.echoes[key] = fresh
}

func (e *Echo) advance(key string, due *echo) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.echoes[key] != due {
		return false
	}
	if time.Since(due.stirred) >= e.Still {
		delete(e.echoes, key)
	} else {
		due.interval *= 2
		due.timer.Reset(due.interval)
	}
	return true
}

// Stop ends all echoes for good.
func (e *Echo) Stop() {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, old := range e.echoes {
		old.timer.Stop()
	}
	e.echoes, e.stopped = nil, true
}
