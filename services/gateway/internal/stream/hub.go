// Package stream keeps the state that subscribers are shown, and sends them its
// changes as server-sent events.
//
// Publishing never waits for a subscriber: each reads a shared log at its own
// pace, and one that falls behind the log gets a new snapshot.
package stream

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/lanspread/lanspread/pkg/client"
)

const (
	maxLogEvents = 4096
	maxLogBytes  = 2 << 20
)

// Hub is the state and the log of its latest changes.
type Hub struct {
	// epoch keeps the event IDs of one life of the gateway apart from another's.
	epoch string

	mu     sync.Mutex
	values map[string]json.RawMessage
	lists  map[string]map[string]json.RawMessage
	// log holds the latest events, ready to send; its last is number last.
	log         [][]byte
	logBytes    int
	last        uint64
	grown       chan struct{}
	subscribers int
}

// NewHub returns a hub whose snapshots have the named lists.
func NewHub(lists ...string) *Hub {
	h := &Hub{epoch: rand.Text()[:8], values: map[string]json.RawMessage{}, lists: map[string]map[string]json.RawMessage{}, grown: make(chan struct{})}
	for _, name := range lists {
		h.lists[name] = map[string]json.RawMessage{}
	}
	return h
}

// Emit sends an event that is no part of the state.
func (h *Hub) Emit(name string, data any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.append(name, encode(data))
}

// Set changes a single value of the state.
func (h *Hub) Set(name string, value any) {
	data := encode(value)
	h.mu.Lock()
	defer h.mu.Unlock()
	if !bytes.Equal(h.values[name], data) {
		h.values[name] = data
		h.append(name, data)
	}
}

// Update changes rows of a list by their keys. A nil row is removed.
func (h *Hub) Update(name string, rows map[string]any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.update(name, rows)
}

// Replace makes rows the whole list.
func (h *Hub) Replace(name string, rows map[string]any) {
	h.mu.Lock()
	defer h.mu.Unlock()
	all := map[string]any{}
	for key := range h.lists[name] {
		all[key] = nil
	}
	maps.Copy(all, rows)
	h.update(name, all)
}

func (h *Hub) update(name string, rows map[string]any) {
	list := h.lists[name]
	change := client.Change[json.RawMessage]{Changed: []json.RawMessage{}, Removed: []string{}}
	for _, key := range slices.Sorted(maps.Keys(rows)) {
		if rows[key] == nil {
			if list[key] != nil {
				delete(list, key)
				change.Removed = append(change.Removed, key)
			}
		} else if data := encode(rows[key]); !bytes.Equal(list[key], data) {
			list[key] = data
			change.Changed = append(change.Changed, data)
		}
	}
	if len(change.Changed)+len(change.Removed) > 0 {
		h.append(name, encode(change))
	}
}

func (h *Hub) append(name string, data []byte) {
	h.last++
	event := h.frame(h.last, name, data)
	h.log, h.logBytes = append(h.log, event), h.logBytes+len(event)
	for len(h.log) > maxLogEvents || len(h.log) > 1 && h.logBytes > maxLogBytes {
		h.logBytes -= len(h.log[0])
		h.log[0], h.log = nil, h.log[1:]
	}
	close(h.grown)
	h.grown = make(chan struct{})
}

// frame needs one data line only, since JSON has no raw line break.
func (h *Hub) frame(number uint64, name string, data []byte) []byte {
	return fmt.Appendf(nil, "id: %s-%d\nevent: %s\ndata: %s\n\n", h.epoch, number, name, data)
}

func encode(v any) json.RawMessage {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err) // Only the API's own plain types come here.
	}
	return data
}
