package bus

import (
	"context"
	"crypto/rand"
	"maps"
	"reflect"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/pace"
)

// An owner repeats its revision this often, which exposes a lost last change.
const heartbeat = 3 * time.Second

// Table is keyed state with one owner. Rows are shared, not copied: nobody may
// change a slice or map in a row once it is in a table.
type Table[Row any] struct {
	changes  Topic[update[Row]]
	snapshot Method[position, update[Row]]
}

// NewTable declares a table.
func NewTable[Row any](service, name string) Table[Row] {
	return Table[Row]{NewTopic[update[Row]](service, name), NewMethod[position, update[Row]](service, name+".snapshot")}
}

// Change is what happened to a table's rows.
type Change[Row any] struct {
	Put     map[string]Row `json:"put,omitempty"`
	Deleted []string       `json:"deleted,omitempty"`
}

func (c Change[Row]) empty() bool { return len(c.Put)+len(c.Deleted) == 0 }

// position counts changes within one life of the owner.
type position struct {
	Epoch    string `json:"epoch"`
	Revision uint64 `json:"revision"`
}

type update[Row any] struct {
	position
	Change[Row]
}

// apply makes a change to rows and returns the part that was news.
func apply[Row any](rows map[string]Row, change Change[Row]) Change[Row] {
	news := Change[Row]{Put: map[string]Row{}}
	for key, row := range change.Put {
		if old, ok := rows[key]; !ok || !reflect.DeepEqual(old, row) {
			rows[key], news.Put[key] = row, row
		}
	}
	for _, key := range change.Deleted {
		if _, ok := rows[key]; ok {
			delete(rows, key)
			news.Deleted = append(news.Deleted, key)
		}
	}
	return news
}

// replacing is the change that turns old into rows.
func replacing[Row any](old, rows map[string]Row) Change[Row] {
	change := Change[Row]{Put: rows}
	for key := range old {
		if _, kept := rows[key]; !kept {
			change.Deleted = append(change.Deleted, key)
		}
	}
	return change
}

// view is the reading side of both an owner and a replica.
type view[Row any] struct {
	mu   sync.RWMutex
	at   position
	rows map[string]Row
}

// Get returns one row.
func (v *view[Row]) Get(key string) (Row, bool) {
	v.mu.RLock()
	defer v.mu.RUnlock()
	row, ok := v.rows[key]
	return row, ok
}

// Len is the number of rows.
func (v *view[Row]) Len() int {
	v.mu.RLock()
	defer v.mu.RUnlock()
	return len(v.rows)
}

// Rows returns all rows in a new map.
func (v *view[Row]) Rows() map[string]Row {
	v.mu.RLock()
	defer v.mu.RUnlock()
	return maps.Clone(v.rows)
}

// Owner changes a table. Changes that alter nothing are not published.
type Owner[Row any] struct {
	view[Row]
	table Table[Row]
	conn  *Conn
}

// Own offers the table, starting with the given rows, until c stops.
func (t Table[Row]) Own(c *Conn, rows map[string]Row) *Owner[Row] {
	o := &Owner[Row]{table: t, conn: c}
	o.at, o.rows = position{Epoch: rand.Text()}, make(map[string]Row, len(rows))
	maps.Copy(o.rows, rows)
	t.snapshot.Handle(c, o.snapshot)
	c.spawn(o.beat)
	return o
}

// Put adds or replaces a row.
func (o *Owner[Row]) Put(key string, row Row) { o.Apply(Change[Row]{Put: map[string]Row{key: row}}) }

// Delete removes a row.
func (o *Owner[Row]) Delete(key string) { o.Apply(Change[Row]{Deleted: []string{key}}) }

// Apply makes several changes as one.
func (o *Owner[Row]) Apply(change Change[Row]) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.publish(apply(o.rows, change))
}

// Replace makes rows the whole table.
func (o *Owner[Row]) Replace(rows map[string]Row) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.publish(apply(o.rows, replacing(o.rows, rows)))
}

func (o *Owner[Row]) publish(news Change[Row]) {
	if news.empty() {
		return
	}
	o.at.Revision++
	if o.conn.ctx.Err() == nil && !o.table.changes.Publish(o.conn, update[Row]{o.at, news}) {
		// Too large for an event: the bare revision makes followers ask.
		o.table.changes.Publish(o.conn, update[Row]{position: o.at})
	}
}

func (o *Owner[Row]) snapshot(_ context.Context, known position) (update[Row], error) {
	o.mu.RLock()
	defer o.mu.RUnlock()
	if known == o.at {
		return update[Row]{position: o.at}, nil
	}
	return update[Row]{o.at, Change[Row]{Put: maps.Clone(o.rows)}}, nil
}

func (o *Owner[Row]) beat() {
	for tick := pace.Tick(heartbeat); ; {
		o.mu.RLock()
		o.table.changes.Publish(o.conn, update[Row]{position: o.at})
		o.mu.RUnlock()
		select {
		case <-o.conn.ctx.Done():
			return
		case <-tick:
		}
	}
}
