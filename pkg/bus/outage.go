package bus

import (
	"log/slog"
	"regexp"
	"sync"
)

// Ports and times in a message differ with each attempt.
var numbers = regexp.MustCompile(`\d+`)

// outage knows why a connection is down. Attempts fail ten times a second, so it
// logs each cause once until the connection is back.
type outage struct {
	log *slog.Logger

	mu     sync.Mutex
	latest error
	logged map[string]bool
}

func (o *outage) report(cause error) {
	if cause == nil {
		return
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.latest = cause
	if kind := numbers.ReplaceAllString(cause.Error(), ""); !o.logged[kind] {
		o.logged[kind] = true
		o.log.Warn("the bus is not reachable", "error", cause)
	}
}

func (o *outage) end() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.latest != nil {
		o.log.Info("connected to the bus")
	}
	o.latest = nil
	clear(o.logged)
}

func (o *outage) err() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.latest == nil {
		return Errorf(Unavailable, "the bus is not reachable")
	}
	return Errorf(Unavailable, "the bus is not reachable (%v)", o.latest)
}
