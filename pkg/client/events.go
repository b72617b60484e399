package client

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"iter"
	"net/http"
	"strings"
	"time"

	"github.com/lanspread/lanspread/pkg/pace"
)

// Event is one message of the event stream.
type Event struct {
	ID   string `json:"id"`
	Name string `json:"event"`
	// Data is a Snapshot, Status, Settings, Change or Step, as Name says.
	Data json.RawMessage `json:"data"`
}

// Snapshot is the data of the first event. One can come again at any time, and
// replaces all that was known.
type Snapshot struct {
	Status     Status      `json:"status"`
	Settings   Settings    `json:"settings"`
	Games      []Game      `json:"games"`
	Peers      []Peer      `json:"peers"`
	Trusted    []Peer      `json:"trusted"`
	Operations []Operation `json:"operations"`
	Outcomes   []Outcome   `json:"outcomes"`
	Transfers  []Transfer  `json:"transfers"`
	Uploads    []Upload    `json:"uploads"`
}

// Change is the data of an event that is named after a list in the Snapshot.
type Change[Row any] struct {
	Changed []Row    `json:"changed"`
	Removed []string `json:"removed"`
}

// Events yields a snapshot and then every change. It resumes by itself after a
// break, and ends with an error when ctx does, or when the node has been away for
// 30 seconds.
func (c *Client) Events(ctx context.Context) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		s := subscription{client: c, yield: yield}
		for {
			err := s.read(ctx)
			if err == nil {
				return
			}
			if ctx.Err() != nil {
				err = ctx.Err()
			}
			if !errors.Is(err, ErrNoNode) || time.Since(s.heard) > restartPatience {
				yield(Event{}, err)
				return
			}
			_ = pace.Pause(ctx, retryPause)
		}
	}
}

type subscription struct {
	client *Client
	yield  func(Event, error) bool
	lastID string
	heard  time.Time
}

// read follows one connection. It returns nil when the caller has had enough.
func (s *subscription) read(ctx context.Context) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	// The node sends a heartbeat, so a long silence is a dead connection.
	watchdog := time.AfterFunc(readTimeout, hangUp)
	defer watchdog.Stop()
	response, err := s.client.send(ctx, http.MethodGet, "/events", nil, http.Header{"Last-Event-Id": {s.lastID}})
	if err != nil {
		return err
	}
	defer response.Body.Close()
	var event Event
	for lines := bufio.NewReader(response.Body); ; watchdog.Reset(readTimeout) {
		line, err := lines.ReadString('\n')
		if err != nil {
			return silence{s.client.URL()}
		}
		watchdog.Stop()
		switch field, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), ": "); {
		case field == "id":
			event.ID = value
		case field == "event":
			event.Name = value
		case field == "data":
			event.Data = json.RawMessage(value)
		case line == "\n" && event.Data != nil:
			if !s.yield(event, nil) {
				return nil
			}
			s.lastID, event = event.ID, Event{}
		}
		s.heard = time.Now()
	}
}
