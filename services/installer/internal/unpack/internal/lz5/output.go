package lz5

import (
	"io"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	maxFilterLength = 4 << 20
	maxFilters      = 8192
)

// output takes a file's bytes from the window and applies its filters. The
// window itself must stay unfiltered, because matches refer to it.
type output struct {
	w        io.Writer
	size     int64
	received int64
	filters  []filter // announced and not yet applied, in order
	gathered []byte   // the start of what filters[0] covers
	scratch  []byte
}

func (o *output) reset(w io.Writer, size int64) {
	o.w, o.size, o.received, o.filters, o.gathered = w, size, 0, nil, o.gathered[:0]
}

func (o *output) write(p []byte) error {
	if int64(len(p)) > o.size-o.received {
		return archive.ErrLong
	}
	for len(p) > 0 {
		n, ready := len(p), p
		switch {
		case len(o.filters) == 0:
		case o.received < o.filters[0].start:
			n = int(min(int64(n), o.filters[0].start-o.received))
			ready = p[:n]
		default:
			n, ready = o.gather(p)
		}
		if _, err := o.w.Write(ready); err != nil {
			return err
		}
		p, o.received = p[n:], o.received+int64(n)
	}
	return nil
}

// gather takes n bytes of p for the current filter, and returns its result once it has all.
func (o *output) gather(p []byte) (n int, result []byte) {
	f := o.filters[0]
	n = min(len(p), f.length-len(o.gathered))
	if o.gathered = append(o.gathered, p[:n]...); len(o.gathered) < f.length {
		return n, nil
	}
	result = f.apply(o.gathered, &o.scratch)
	o.filters, o.gathered = o.filters[1:], o.gathered[:0]
	return n, result
}

func (o *output) finish() error {
	if o.received < o.size || len(o.gathered) > 0 {
		return archive.ErrShort
	}
	return nil
}

// readFilter queues the filter announced in b, and reports whether it is valid.
func (o *output) readFilter(b *block) bool {
	number := func() (value int64) {
		for i := range b.take(2) + 1 {
			value |= int64(b.take(8)) << (8 * i)
		}
		return value
	}
	f := filter{start: o.received + number(), length: int(number()), kind: b.take(3)}
	if f.kind == filterDelta {
		f.channels = b.take(5) + 1
	}
	if last := len(o.filters) - 1; last >= 0 && f.start < o.filters[last].start+int64(o.filters[last].length) {
		return false
	}
	if f.length > 0 {
		o.filters = append(o.filters, f)
	}
	return f.kind <= filterARM && f.length <= maxFilterLength && len(o.filters) <= maxFilters && b.pos <= b.end
}
