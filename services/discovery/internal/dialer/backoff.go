package dialer

import (
	"math/rand/v2"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// settle records how a dial ended, and sets the time of the next.
func (e *entry) settle(now time.Time, reached string, err error) {
	e.dialing, e.err = false, err
	code := bus.CodeOf(err)
	if code != contract.Unreachable && code != contract.Refused {
		// After a success this only bridges the moment until the link is shown.
		e.reached, e.due = reached, now.Add(time.Second)
		return
	}
	e.failures++
	e.refused = code == contract.Refused
	longest := time.Minute
	switch {
	case e.refused:
	case e.source == Named:
		longest = 2 * time.Second
	case e.source == Former:
		longest = 15 * time.Second
	}
	e.due = now.Add(jitter(min(time.Second<<min(e.failures-1, 8), longest)))
}

// jitter keeps nodes that failed together from trying again together.
func jitter(duration time.Duration) time.Duration { return duration/2 + rand.N(duration/2+1) }
