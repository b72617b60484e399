package scan

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/library/internal/hashing"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

const (
	gamesAtOnce = 6
	// A look that takes longer than this no longer keeps the next game waiting.
	slowLook = 2 * time.Second
	// wholeFolder is the key under which the games folder itself may hang.
	wholeFolder = "."
)

// keepTrue makes the start-up pass, and then those that time or the catalog call for.
func (s *Scanner) keepTrue() {
	catalog := s.Book.Changed()
	began := time.Now()
	_ = s.pass(strict) // Doctor has the error, and Retry the remedy.
	stats := s.Index.Stats()
	s.Log.Debug("start-up scan done", "took", time.Since(began), "index_writes", stats.Writes, "longest_write", stats.LongestWrite)
	s.endPass()
	fallback := time.NewTicker(s.Fallback)
	defer fallback.Stop()
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-catalog:
			catalog = s.Book.Changed()
			s.followCatalog()
		case <-s.lost:
			_ = s.pass(strict)
		case <-fallback.C:
			s.Book.Retry()
			_ = s.pass(glance)
		}
	}
}

// Rescan walks every game, after prepare. It gives Busy while the activity slot
// is taken, and is finished even if the caller stops waiting.
func (s *Scanner) Rescan(rehash bool, prepare func()) error {
	if err := s.Away(); err != nil {
		return bus.Errorf(contract.Refused, "the games folder is out of reach: %v", err)
	}
	if _, busy := s.Hashing.Progress(); busy {
		return bus.Errorf(contract.Busy, "the library is hashing games; try again when that is done")
	}
	if !s.beginPass(true) {
		return bus.Errorf(contract.Busy, "the library is being scanned already")
	}
	defer s.endPass()
	prepare()
	if rehash {
		return s.pass(rebuild)
	}
	return s.pass(rescan)
}

// beginPass takes the activity slot, and with alone only if no pass has it.
func (s *Scanner) beginPass(alone bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if alone && s.passes > 0 {
		return false
	}
	s.passes, s.progress = s.passes+1, contract.Progress{}
	s.Hashing.SetPace(func(pace *hashing.Pace) { pace.Paused = true })
	s.tell()
	return true
}

func (s *Scanner) endPass() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.passes--
	s.Hashing.SetPace(func(pace *hashing.Pace) { pace.Paused = s.passes > 0 })
	s.tell()
}

// Activity says what holds the activity slot.
func (s *Scanner) Activity() (contract.Activity, contract.Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.passes > 0 {
		return contract.Scanning, s.progress
	}
	if progress, busy := s.Hashing.Progress(); busy {
		return contract.Hashing, progress
	}
	return contract.Idle, contract.Progress{}
}

// pass looks at every folder, and at every game that had one.
func (s *Scanner) pass(depth mode) error {
	if s.Away() != nil {
		return nil
	}
	folders, err := stall.Run(&s.guard, wholeFolder, func(func()) (walk.Folders, error) { return s.walker.Folders(s.Dir) })
	requests := map[string]request{}
	s.mu.Lock()
	s.unusable, s.unlisted = folders.Unusable, err
	for id := range s.games {
		requests[id] = request{mode: depth}
	}
	s.mu.Unlock()
	for id, folder := range folders.ByID {
		requests[id] = request{mode: depth, folder: folder}
	}
	s.lookAt(requests)
	return err
}

// followCatalog looks at the games that have entered or left the catalog.
func (s *Scanner) followCatalog() {
	requests := map[string]request{}
	s.mu.Lock()
	for id, g := range s.games {
		if g.folder != "" && g.outside == s.Book.Admits(id, g.pin) {
			requests[id] = request{mode: strict}
		}
	}
	s.mu.Unlock()
	if len(requests) > 0 {
		s.beginPass(false)
		defer s.endPass()
		s.lookAt(requests)
	}
}

func (s *Scanner) lookAt(requests map[string]request) {
	count := func(done, total int) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.progress.Done += int64(done)
		s.progress.Total += int64(total)
	}
	count(0, len(requests))
	slots := make(chan struct{}, gamesAtOnce)
	var looks sync.WaitGroup
	for _, id := range slices.Sorted(maps.Keys(requests)) {
		slots <- struct{}{}
		looks.Go(func() {
			turn := s.looks.Ask(id, requests[id])
			quick, cancel := context.WithTimeout(s.ctx, slowLook)
			defer cancel()
			_ = turn.Wait(quick) // One game's trouble is noted with that game.
			<-slots
			_ = turn.Wait(s.ctx)
			count(1, 0)
		})
	}
	looks.Wait()
}
