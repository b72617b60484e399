package bus

import (
	"encoding/json"

	"github.com/nats-io/nats.go"
)

// Topic is a stream of small events. They can be lost, so nothing that must be
// true may rest on one.
type Topic[Event any] struct{ service, name string }

// NewTopic declares a topic.
func NewTopic[Event any](service, name string) Topic[Event] {
	return Topic[Event]{service, name}
}

func (t Topic[Event]) subject(c *Conn) string {
	return c.prefix + ".evt.v1." + t.service + "." + t.name
}

// Publish sends an event and waits for no subscriber. It reports false for one
// that is too large to send.
func (t Topic[Event]) Publish(c *Conn, event Event) bool {
	body, err := json.Marshal(event)
	if err != nil || len(body) > pageSize {
		return false
	}
	_ = c.nats.Publish(t.subject(c), body) // While the bus is away, events are lost.
	return true
}

// Subscribe calls receive for one event at a time, in order, until c stops.
func (t Topic[Event]) Subscribe(c *Conn, receive func(Event)) {
	c.subscribe(t.subject(c), func(msg *nats.Msg) {
		if !c.enter() {
			return
		}
		defer c.running.Done()
		var event Event
		if err := json.Unmarshal(msg.Data, &event); err != nil {
			c.log.Warn("unreadable event", "subject", msg.Subject, "error", err)
			return
		}
		receive(event)
	})
}
