package archive

import "time"

// Time is a time in nanoseconds since 1970, or 0 if it is unknown.
type Time int64

// The times that FAT can hold in any time zone.
var (
	earliest = time.Date(1980, time.January, 2, 0, 0, 0, 0, time.UTC)
	latest   = time.Date(2107, time.December, 30, 0, 0, 0, 0, time.UTC)
)

// TimeOf returns the nearest time that every disk can hold.
func TimeOf(t time.Time) Time {
	switch {
	case t.IsZero():
		return 0
	case t.Before(earliest):
		t = earliest
	case t.After(latest):
		t = latest
	}
	return Time(t.UnixNano())
}

// Time returns the zero time.Time if t is unknown.
func (t Time) Time() time.Time {
	if t == 0 {
		return time.Time{}
	}
	return time.Unix(0, int64(t))
}
