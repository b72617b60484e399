// Package meter measures speed over the recent past.
package meter

import (
	"math"
	"time"
)

// Meter counts bytes and forgets them gradually. It is not safe for concurrent use.
type Meter struct {
	// Memory is the time in which the count fades to about a third.
	Memory time.Duration

	bytes       float64
	began, last time.Time
}

// Add counts bytes that moved at now.
func (m *Meter) Add(bytes int64, now time.Time) {
	if m.began.IsZero() {
		m.began = now
	}
	m.bytes, m.last = m.Recent(now)+float64(bytes), now
}

// Recent is about what moved during the last Memory.
func (m *Meter) Recent(now time.Time) float64 {
	if m.bytes == 0 {
		return 0
	}
	return m.bytes * m.fade(now.Sub(m.last))
}

// Speed is in bytes a second.
func (m *Meter) Speed(now time.Time) int64 {
	// A young meter has not had its whole memory to fill.
	filled := 1 - m.fade(max(now.Sub(m.began), m.Memory/8))
	return int64(m.Recent(now) / filled / m.Memory.Seconds())
}

func (m *Meter) fade(age time.Duration) float64 {
	return math.Exp(-float64(max(age, 0)) / float64(m.Memory))
}
