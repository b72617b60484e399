// Package throttle holds one direction of traffic to a rate that can change at any time.
package throttle

import (
	"context"
	"sync/atomic"

	"golang.org/x/time/rate"
)

const (
	// MaxStep is the most that moves between two waits.
	MaxStep = 256 << 10
	minStep = 1 << 10
	// Many short steps keep every peer's turn, and a new limit, close at hand.
	stepsPerSecond = 100
	// burstSteps makes up for timers that fire late.
	burstSteps = 4
)

// Throttle has no limit until Set. Waiters are let through in order of arrival.
type Throttle struct{ limit atomic.Pointer[limit] }

type limit struct {
	*rate.Limiter
	mbit float64
	step int
}

// Set changes the limit, in Mbit/s. Zero means none.
func (t *Throttle) Set(mbit float64) {
	if mbit <= 0 {
		t.limit.Store(nil)
	} else if old := t.limit.Load(); old == nil || old.mbit != mbit {
		perSecond := mbit * 1e6 / 8
		step := int(min(max(perSecond/stepsPerSecond, minStep), MaxStep))
		t.limit.Store(&limit{rate.NewLimiter(rate.Limit(perSecond), max(burstSteps*step, int(perSecond)*burstSteps/stepsPerSecond)), mbit, step})
	}
}

// Limited reports whether there is a limit.
func (t *Throttle) Limited() bool { return t.limit.Load() != nil }

// Take waits until some of want bytes may move, and says how many.
func (t *Throttle) Take(ctx context.Context, want int) (int, error) {
	limit := t.limit.Load()
	if limit == nil {
		return min(want, MaxStep), nil
	}
	granted := min(want, limit.step)
	return granted, limit.WaitN(ctx, granted)
}
