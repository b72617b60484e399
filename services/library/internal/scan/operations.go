package scan

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// A frozen installer changes no game, so it is not waited for long.
const syncTimeout = 250 * time.Millisecond

func (s *Scanner) syncOperations(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, syncTimeout)
	defer cancel()
	_ = s.Operations.Sync(ctx) // Without an answer, the last known table holds.
}

// held reports whether an operation has the game.
func (s *Scanner) held(id string) bool {
	operation, found := s.Operations.Get(id)
	return found && operation.Active()
}

// overtaken reports whether a walk may have seen an operation's work in progress.
// The end of that operation brings another look.
func (s *Scanner) overtaken(id string, epoch int) bool {
	if s.Operations.Live() {
		s.syncOperations(s.ctx)
	}
	return s.held(id) || s.get(id).epoch != epoch
}

// watchUnlessHeld spares a download its flood of events, and leaves Windows no
// handle on a folder that installer may delete.
func (s *Scanner) watchUnlessHeld(id, dir string) {
	if s.held(id) {
		dir = ""
	}
	s.watcher.Watch(id, dir)
}

func (s *Scanner) operationsChanged(change bus.Change[contract.Operation]) {
	select {
	case <-s.started:
	case <-s.ctx.Done():
		return
	}
	for id, operation := range change.Put {
		switch was := s.get(id).phase; {
		case !operation.Active() && was != "":
			s.release(id)
		case operation.Active() && was != operation.Phase:
			s.hold(id, operation.Phase)
		}
	}
	// An operation may have come and gone unseen.
	for _, id := range change.Deleted {
		s.release(id)
	}
}

func (s *Scanner) hold(id string, phase contract.Phase) {
	s.edit(id, func(g *game) { g.phase, g.epoch = phase, g.epoch+1 })
	switch phase {
	case contract.Downloading, contract.Repairing, contract.Removing, contract.Packing:
		s.Hashing.Remove(id) // These rewrite the package.
	}
	s.watcher.Watch(id, "")
}

func (s *Scanner) release(id string) {
	s.edit(id, func(g *game) { g.phase, g.epoch = "", g.epoch+1 })
	s.looks.Ask(id, request{mode: strict})
}
