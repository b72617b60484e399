// Package pace holds the waits that all services share.
package pace

import (
	"context"
	"time"
)

var start = time.Now()

// Pause waits for that long, or returns the cause of ctx's end.
func Pause(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(length):
		return nil
	}
}

// Tick is time.Tick for chores that go on at rest, where waking the process costs
// more than the chore. All such ticks fall on the same whole seconds, so the
// first may come up to a second late.
func Tick(interval time.Duration) <-chan time.Time {
	ticker := time.NewTicker(interval)
	if interval >= time.Second {
		time.AfterFunc(time.Second-time.Since(start)%time.Second, func() { ticker.Reset(interval) })
	}
	return ticker.C
}
