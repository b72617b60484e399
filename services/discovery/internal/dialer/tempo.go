package dialer

import "time"

const (
	// untriedDialTime stands in while no dial has succeeded within tempoKept.
	untriedDialTime = 250 * time.Millisecond
	longestDialTime = 1500 * time.Millisecond
	tempoKept       = 10 * time.Second
)

// tempo is how long successful dials take. When a whole room starts at once they
// slow down, and further dials would only time out or cross each other.
type tempo struct {
	smoothed time.Duration
	at       time.Time
}

func (t *tempo) observe(took time.Duration, now time.Time) {
	if took = min(took, longestDialTime); now.Sub(t.at) > tempoKept {
		t.smoothed = took
	}
	t.smoothed, t.at = (t.smoothed+took)/2, now
}

func (t *tempo) dialTime(now time.Time) time.Duration {
	if now.Sub(t.at) > tempoKept {
		return untriedDialTime
	}
	return t.smoothed
}
