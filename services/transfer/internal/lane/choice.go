package lane

import "time"

// Kind is a way for chunks to travel.
type Kind string

// The lanes.
const (
	QUIC Kind = "quic"
	TCP  Kind = "tcp"
)

const (
	// After a switch, requests on the old lane drain for settleFor before
	// measuring begins, and it lasts measureFor.
	settleFor  = 90 * time.Millisecond
	measureFor = 90 * time.Millisecond
	// The first measurement has nothing to drain. It begins once the connection has
	// carried warmUp bytes, and ends early at enough.
	warmUp = 2 << 20
	enough = 8 << 20
	// Below minSpeed, in bytes a second, the link is the limit and not QUIC's cost.
	minSpeed = 8 << 20
	// clearly is how much faster TCP must be.
	clearly = 1.15
	// The pause between trials doubles while they agree. A stalling disk can hide
	// TCP's lead, so it soon gets another chance; a trial of the slower lane costs time.
	firstPause      = time.Second
	firstPauseOnTCP = 8 * time.Second
	maxPause        = 128 * time.Second
)

// Choice picks the lane to one source by now and then measuring one after the
// other. It does no I/O, and its zero value starts on QUIC.
type Choice struct {
	// onTCP is the verdict in force; during a trial the other lane is used.
	onTCP, trial bool
	baseline     float64
	pause        time.Duration

	// A measurement may begin at due, and has begun at began.
	due, began time.Time
	beganBytes int64
}

// Lane is where requests go now.
func (c *Choice) Lane() Kind {
	if c.onTCP != c.trial {
		return TCP
	}
	return QUIC
}

// Step takes the bytes that the source has sent so far. It is ready if the
// current lane is open and has work; without that nothing is measured.
func (c *Choice) Step(now time.Time, bytes int64, ready bool) {
	first := c.pause == 0 && !c.trial
	switch {
	case !ready || c.due.IsZero():
		if c.began = (time.Time{}); c.due.Before(now.Add(settleFor)) {
			c.due = now.Add(settleFor)
		}
	case now.Before(c.due) && (!first || bytes < warmUp):
	case c.began.IsZero():
		c.began, c.beganBytes = now, bytes
	case now.Sub(c.began) >= measureFor || first && bytes-c.beganBytes >= enough:
		speed := float64(bytes-c.beganBytes) / now.Sub(c.began).Seconds()
		c.began = time.Time{}
		if c.trial {
			c.judge(now, speed)
		} else if c.onTCP || speed >= minSpeed {
			c.trial, c.baseline, c.due = true, speed, now.Add(settleFor)
		}
	}
}

func (c *Choice) judge(now time.Time, tried float64) {
	tcp, quic := tried, c.baseline
	if c.onTCP {
		tcp, quic = quic, tcp
	}
	c.settle(now, tcp > clearly*quic)
}

// Failed records that TCP could not be opened, or broke.
func (c *Choice) Failed(now time.Time) { c.settle(now, false) }

func (c *Choice) settle(now time.Time, onTCP bool) {
	switch {
	case onTCP == c.onTCP:
		c.pause = min(max(2*c.pause, firstPause), maxPause)
	case onTCP:
		c.pause = firstPauseOnTCP
	default:
		c.pause = firstPause
	}
	c.onTCP, c.trial, c.began, c.due = onTCP, false, time.Time{}, now.Add(c.pause)
}
