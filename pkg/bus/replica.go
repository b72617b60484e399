package bus

import (
	"context"
	"time"
)

// Replica is a follower's copy of a table. It is empty until the owner is first
// heard, and keeps its last rows while the owner is away.
type Replica[Row any] struct {
	view[Row]
	table   Table[Row]
	conn    *Conn
	heard   time.Time
	changed chan struct{}
	// touched holds the keys that the callback has yet to be told of.
	touched map[string]bool
}

// Follow keeps a copy of the table until c stops. If onChange is not nil it is
// told of every row that changes, one call at a time. A slow one holds up
// nothing: it gets the latest rows, merged into one change.
func (t Table[Row]) Follow(c *Conn, onChange func(Change[Row])) *Replica[Row] {
	r := &Replica[Row]{table: t, conn: c, changed: make(chan struct{})}
	r.rows = map[string]Row{}
	if onChange != nil {
		r.touched = map[string]bool{}
		c.spawn(func() { r.report(onChange) })
	}
	t.changes.Subscribe(c, r.receive)
	c.spawn(r.catchUp)
	return r
}

// Changed returns a channel that is closed by the next change of rows or owner.
// Take it before reading the rows.
func (r *Replica[Row]) Changed() <-chan struct{} {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return r.changed
}

// Live reports whether the owner has been heard lately.
func (r *Replica[Row]) Live() bool {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return time.Since(r.heard) < 3*heartbeat
}

// Sync returns once the copy holds every change that the owner had made when it
// was called. It costs one small request when the copy is current.
func (r *Replica[Row]) Sync(ctx context.Context) error {
	for {
		r.mu.RLock()
		known := r.at
		r.mu.RUnlock()
		snapshot, err := r.table.snapshot.Call(ctx, r.conn, known)
		if err != nil || r.adopt(known, snapshot) {
			return err
		}
	}
}

// adopt reports false for a snapshot that may be from an earlier life of the owner.
func (r *Replica[Row]) adopt(asked position, snapshot update[Row]) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.heard = time.Now()
	switch {
	case snapshot.Epoch == r.at.Epoch && snapshot.Revision <= r.at.Revision:
	case snapshot.Epoch != r.at.Epoch && asked.Epoch != r.at.Epoch:
		return false
	default:
		r.advance(snapshot.position, replacing(r.rows, snapshot.Put))
	}
	return true
}

// catchUp may fail: the owner's next heartbeat brings another try.
// Its first try is short, since events wait behind it and an owner that was killed
// never answers; only a very large table needs the second.
func (r *Replica[Row]) catchUp() {
	ctx, cancel := context.WithTimeout(r.conn.ctx, time.Second)
	defer cancel()
	if r.Sync(ctx) != nil && ctx.Err() != nil {
		_ = r.Sync(r.conn.ctx)
	}
}

func (r *Replica[Row]) receive(event update[Row]) {
	r.mu.Lock()
	r.heard = time.Now()
	if event.position == (position{r.at.Epoch, r.at.Revision + 1}) && !event.empty() {
		r.advance(event.position, event.Change)
	}
	behind := event.Epoch != r.at.Epoch || event.Revision > r.at.Revision
	r.mu.Unlock()
	if behind {
		r.catchUp()
	}
}

func (r *Replica[Row]) advance(to position, change Change[Row]) {
	r.at = to
	news := apply(r.rows, change)
	if r.touched != nil {
		for key := range news.Put {
			r.touched[key] = true
		}
		for _, key := range news.Deleted {
			r.touched[key] = true
		}
	}
	close(r.changed)
	r.changed = make(chan struct{})
}

func (r *Replica[Row]) report(onChange func(Change[Row])) {
	for {
		changed := r.Changed()
		if change := r.takeTouched(); !change.empty() {
			onChange(change)
		}
		select {
		case <-r.conn.ctx.Done():
			return
		case <-changed:
		}
	}
}

func (r *Replica[Row]) takeTouched() Change[Row] {
	r.mu.Lock()
	defer r.mu.Unlock()
	change := Change[Row]{Put: map[string]Row{}}
	for key := range r.touched {
		if row, ok := r.rows[key]; ok {
			change.Put[key] = row
		} else {
			change.Deleted = append(change.Deleted, key)
		}
	}
	clear(r.touched)
	return change
}
