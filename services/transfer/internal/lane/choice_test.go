package lane

import (
	"testing"
	"time"
)

// link drives a Choice with a speed in MB/s for each lane.
type link struct {
	Choice
	now   time.Time
	bytes int64
}

// run returns the share of the time that was spent on TCP.
func (l *link) run(span time.Duration, speeds map[Kind]int64) float64 {
	const tick = 50 * time.Millisecond
	var onTCP time.Duration
	for range span / tick {
		if l.Lane() == TCP {
			onTCP += tick
		}
		l.now, l.bytes = l.now.Add(tick), l.bytes+speeds[l.Lane()]*tick.Microseconds()
		l.Step(l.now, l.bytes, true)
	}
	return float64(onTCP) / float64(span)
}

func TestTCPIsUsedOnlyWhereItIsClearlyFaster(t *testing.T) {
	for _, c := range []struct {
		quic, tcp   int64
		least, most float64
	}{{77, 118, 0.95, 1}, {113, 118, 0.001, 0.05}, {200, 100, 0.001, 0.05}, {5, 100, 0, 0}} {
		l := link{now: time.Unix(1, 0)}
		if share := l.run(time.Minute, map[Kind]int64{QUIC: c.quic, TCP: c.tcp}); share < c.least || share > c.most {
			t.Errorf("%+v: %.3f of the time on TCP", c, share)
		}
	}
}

func TestChoiceFollowsAChangeAndAFailure(t *testing.T) {
	l := link{now: time.Unix(1, 0)}
	fastTCP, slowTCP := map[Kind]int64{QUIC: 100, TCP: 500}, map[Kind]int64{QUIC: 100, TCP: 2}
	l.run(2*time.Second, fastTCP)
	if l.run(7500*time.Millisecond, slowTCP); l.Lane() != QUIC {
		t.Error("it stays on a TCP lane that has turned slow")
	}
	if l.run(8*time.Second, fastTCP); l.Lane() != TCP {
		t.Error("it does not return to TCP")
	}
	l.Failed(l.now)
	if share := l.run(time.Second, fastTCP); share > 0 {
		t.Error("it tries a failed lane again at once")
	}
}
