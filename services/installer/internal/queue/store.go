package queue

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/service"
)

const (
	storeFile   = "queue.json"
	storeFormat = 1
)

// document is the content of queue.json in the state folder.
type document struct {
	durable.Format
	Games string `json:"games"`
	// Operations are in the order of their requests.
	Operations []savedOp          `json:"operations"`
	Outcomes   []contract.Outcome `json:"outcomes"`
}

type savedOp struct {
	Ticket  string           `json:"ticket"`
	Request contract.Request `json:"request"`
	Pinned  string           `json:"manifest_hash,omitempty"`
}

type store struct {
	path, games string

	mu     sync.Mutex
	err    error
	closed bool
}

func openStore(env service.Env, games string) (s *store, pending []savedOp, ended []contract.Outcome) {
	s = &store{path: filepath.Join(env.State, storeFile), games: games}
	var doc document
	if err := durable.ReadJSON(s.path, storeFormat, &doc); err != nil {
		if !errors.Is(err, fs.ErrNotExist) {
			env.Log.Warn("the saved queue is not used", "error", err)
			s.err = err
		}
		return s, nil, nil
	}
	seen := map[string]bool{}
	for _, saved := range doc.Operations {
		request := saved.Request
		switch {
		case gamedir.CheckID(request.ID) != nil || seen[request.ID]:
		case doc.Games == games:
			seen[request.ID], pending = true, append(pending, saved)
		default:
			doc.Outcomes = append(doc.Outcomes, contract.Outcome{
				Ticket: saved.Ticket, ID: request.ID, Action: request.Action, Ended: time.Now(),
				Error: &bus.Error{Code: contract.Cancelled, Message: "cancelled, because the games folder was changed"},
			})
		}
	}
	return s, pending, doc.Outcomes
}

// save does not fail an operation: a full disk must not stop an uninstall.
func (q *Queue) save() {
	s := q.store
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return
	}
	doc := document{Format: durable.Format{SchemaVersion: storeFormat}, Games: s.games}
	q.mu.RLock()
	for _, op := range slices.SortedFunc(maps.Values(q.ops), func(a, b *Op) int { return cmp.Compare(a.row.Order, b.row.Order) }) {
		if !op.finished {
			doc.Operations = append(doc.Operations, savedOp{op.Ticket, op.Request, op.pinned})
		}
	}
	doc.Outcomes = slices.Clone(q.ended)
	q.mu.RUnlock()
	if s.err = durable.WriteJSON(s.path, storeFormat, doc); s.err != nil {
		q.env.Log.Warn("the queue will not outlast a restart", "error", s.err)
	}
}

// Close keeps work that outlives the service from writing over the next run's queue.
func (q *Queue) Close() {
	q.store.mu.Lock()
	defer q.store.mu.Unlock()
	q.store.closed = true
}

// StoreError says why the queue would not outlast a restart, or returns nil.
func (q *Queue) StoreError() error {
	q.store.mu.Lock()
	defer q.store.mu.Unlock()
	return q.store.err
}
