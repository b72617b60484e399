// Package stall walks away from disk calls that never return, as on a hung
// share. No system can interrupt those, so their goroutine is left behind.
package stall

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// ErrHung means that work made no progress for a whole period of patience.
var ErrHung = errors.New("the disk or share does not answer")

// Guard leaves at most one goroutine behind for each key.
type Guard struct {
	Patience time.Duration

	hung sync.Map
}

// Run returns what work returns, or ErrHung once it has stopped calling beat.
// While earlier work for key still hangs, it gives ErrHung at once.
func Run[Result any](g *Guard, key string, work func(beat func()) (Result, error)) (Result, error) {
	var none, result Result
	if _, hung := g.hung.Load(key); hung {
		return none, ErrHung
	}
	var (
		err   error
		alive atomic.Bool
		done  = make(chan struct{})
	)
	go func() {
		defer close(done)
		result, err = work(func() {
			if !alive.Load() { // Many goroutines may beat, and reading is cheaper.
				alive.Store(true)
			}
		})
	}()
	tick := time.NewTicker(g.Patience)
	defer tick.Stop()
	for {
		select {
		case <-done:
			return result, err
		case <-tick.C:
			if !alive.Swap(false) {
				g.leave(key, done)
				return none, ErrHung
			}
		}
	}
}

func (g *Guard) leave(key string, done <-chan struct{}) {
	g.hung.Store(key, true)
	go func() {
		<-done
		g.hung.Delete(key)
	}()
}

// Within runs work, and reports whether it ended in time. If not, it runs on.
func Within(limit time.Duration, work func()) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}
