package scan

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

var errNotStored = errors.New("the index cannot be written")

// mode says how deep a look goes. Each does all that the one before does.
type mode int

const (
	// glance walks only if the cheap fingerprint has changed.
	glance mode = iota
	// strict walks, and writes only if the durable fingerprint has changed.
	strict
	// rescan writes every row.
	rescan
	// rebuild also hashes every file again.
	rebuild
)

func (m mode) policy() index.Policy {
	switch m {
	case rescan:
		return index.KeepHashes
	case rebuild:
		return index.DropHashes
	}
	return index.SkipIfClean
}

type request struct {
	mode mode
	// folder spares a listing of the games folder.
	folder   string
	settled  bool
	verified *contract.Package
}

func (r request) merge(later request) request {
	return request{mode: max(r.mode, later.mode), settled: r.settled || later.settled, verified: cmp.Or(later.verified, r.verified)}
}

// look brings one game's rows and summary up to date.
func (s *Scanner) look(id string, r request) error {
	select {
	case <-s.started:
	case <-s.ctx.Done():
		return s.ctx.Err()
	}
	if err := s.Away(); err != nil {
		return fmt.Errorf("the games folder is out of reach: %w", err)
	}
	before := s.get(id)
	if s.held(id) && !r.settled {
		return nil
	}
	seen, err := stall.Run(&s.guard, id, func(beat func()) (sighting, error) { return s.observe(id, r, before, beat) })
	if seen.unchanged || !r.settled && s.overtaken(id, before.epoch) {
		return nil
	}
	if err == nil {
		err = s.commit(id, r, seen)
	}
	if errors.Is(err, index.ErrClosed) {
		return err
	}
	s.noteTrouble(id, err, seen.reached)
	if r.settled {
		s.show(id)
	} else {
		s.showUnlessHeld(id)
	}
	if err != nil {
		return fmt.Errorf("scan %s: %w", id, err)
	}
	return nil
}

func (s *Scanner) noteTrouble(id string, err error, reached bool) {
	isNew := false
	s.edit(id, func(g *game) {
		isNew = err != nil && g.unreachable == nil && g.unwalked == nil
		if g.unreachable, g.unwalked = err, nil; reached {
			g.unreachable, g.unwalked = nil, err
		}
	})
	if isNew {
		s.Log.Warn("cannot scan a game; what is known of it stays", "game", id, "error", err)
		s.echo.Stir(id)
	}
}

// commit writes what a whole walk saw.
func (s *Scanner) commit(id string, r request, seen sighting) error {
	old, known := s.Index.Record(id)
	changed := old.Fingerprint != seen.facts.Fingerprint
	var err error
	if seen.isGame {
		err = s.Index.Reconcile(id, seen.facts, seen.files, r.mode.policy())
	} else {
		s.Hashing.Remove(id)
		err = s.Index.Remove(id)
	}
	s.edit(id, func(g *game) {
		g.folder, g.outside, g.pin, g.glance = seen.facts.Folder, seen.outside, seen.facts.Pin, seen.glance
		if changed || r.mode >= rescan {
			g.unhashed, g.slips = nil, 0
		}
	})
	s.Book.SetPin(id, seen.facts.Pin)
	if seen.outside && s.Book.Admits(id, seen.facts.Pin) {
		s.looks.Ask(id, request{mode: strict}) // It entered the catalog during the look.
	}
	if err != nil {
		return fmt.Errorf("%w: %w", errNotStored, err)
	} else if !seen.isGame {
		return nil
	}
	// Subfolders are not watched, so a copy that may still be going on is followed.
	var rest time.Duration
	if changed && !r.settled && (known || time.Since(seen.newest).Abs() < 2*s.Rest) {
		s.echo.Stir(id)
		if known {
			rest = s.Rest
		}
	}
	if err := s.adopt(id, r.verified); err != nil {
		return err
	}
	return s.queue(id, changed || r.mode >= rescan || old.Folder != seen.facts.Folder || r.verified != nil, rest)
}

func (s *Scanner) dirOf(folder string) string { return filepath.Join(s.Dir, folder) }
