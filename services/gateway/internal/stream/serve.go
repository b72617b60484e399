package stream

import (
	"context"
	"encoding/json"
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	heartbeat = 5 * time.Second
	// writeTimeout frees the connection of a subscriber that has stopped reading.
	writeTimeout = 30 * time.Second
	// nowhere is the position of a subscriber that needs a snapshot.
	nowhere = math.MaxUint64
)

// Serve sends what came after lastID, or else a snapshot, and then every event
// until ctx ends or the subscriber leaves.
func (h *Hub) Serve(ctx context.Context, w http.ResponseWriter, lastID string) {
	h.count(1)
	defer h.count(-1)
	w.Header().Set("Content-Type", "text/event-stream")
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	for at := h.position(lastID); ; {
		events, last, grown := h.after(at)
		if at = last; Send(w, events...) != nil {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-grown:
		case <-beat.C:
			if Send(w, []byte(":\n\n")) != nil {
				return
			}
		}
	}
}

// Subscribers counts the open streams.
func (h *Hub) Subscribers() int { return h.count(0) }

func (h *Hub) count(more int) int {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.subscribers += more
	return h.subscribers
}

func (h *Hub) position(eventID string) uint64 {
	epoch, text, _ := strings.Cut(eventID, "-")
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil || epoch != h.epoch {
		return nowhere
	}
	return number
}

// after returns what brings a subscriber from at up to last.
func (h *Hub) after(at uint64) (events [][]byte, last uint64, grown <-chan struct{}) {
	h.mu.Lock()
	if missed := h.last - at; at <= h.last && missed <= uint64(len(h.log)) {
		defer h.mu.Unlock()
		return slices.Clone(h.log[uint64(len(h.log))-missed:]), h.last, h.grown
	}
	snapshot := map[string]any{}
	for name, value := range h.values {
		snapshot[name] = value
	}
	for name, list := range h.lists {
		rows := make([]json.RawMessage, 0, len(list))
		for _, key := range slices.Sorted(maps.Keys(list)) {
			rows = append(rows, list[key])
		}
		snapshot[name] = rows
	}
	last, grown = h.last, h.grown
	h.mu.Unlock()
	return [][]byte{h.frame(last, "snapshot", encode(snapshot))}, last, grown
}

// Send writes parts at once, and fails if the reader takes too long over them.
func Send(w http.ResponseWriter, parts ...[]byte) error {
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	for _, part := range parts {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return control.Flush()
}
