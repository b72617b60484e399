// Package libsync keeps copies of a node's library true, with no I/O of its own.
// The node's Journal makes deltas; each peer's Copy applies those that fit, and
// says when it must pull instead. Announcements may be lost, repeated or reordered.
package libsync

import (
	"maps"
	"reflect"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
)

// MaxGames is the most games that one node's library shows to peers.
const MaxGames = 20_000

// A peer that is further behind than either of these gets a snapshot.
const (
	maxSteps   = 256
	maxTouched = 4096
)

// Journal is a library with its recent past. It never changes, and its zero value
// is a library that has not been read yet.
type Journal struct {
	contract.Snapshot
	byID  map[string]contract.Summary
	steps []step
}

// step leads from one revision to the next that was seen.
type step struct {
	from contract.Revision
	// existed tells, for each game that the step touched, whether it was there before.
	existed map[string]bool
}

// Advance returns the journal that has next as its present.
func (j Journal) Advance(next contract.Snapshot) Journal {
	next.Games = next.Games[:min(len(next.Games), MaxGames)]
	after := Journal{Snapshot: next, byID: byID(next.Games)}
	if next.LibraryID != j.LibraryID || next.Rev <= j.Rev {
		return after
	}
	existed := map[string]bool{}
	for _, id := range differing(j.byID, after.byID) {
		_, existed[id] = j.byID[id]
	}
	steps := append(slices.Clone(j.steps), step{j.Revision, existed})
	first := len(steps)
	for touched := 0; first > 0 && len(steps)-first < maxSteps; first-- {
		if touched += len(steps[first-1].existed); touched > maxTouched {
			break
		}
	}
	after.steps = steps[first:]
	return after
}

// Since returns all changes after known as one delta, if known is remembered.
func (j Journal) Since(known contract.Revision) (contract.Delta, bool) {
	delta := contract.Delta{LibraryID: j.LibraryID, FromRev: known.Rev, FromDigest: known.Digest, ToRev: j.Rev, ToDigest: j.Digest}
	first := slices.IndexFunc(j.steps, func(s step) bool { return s.from == known })
	if first < 0 {
		return delta, known == j.Revision && known != contract.Revision{}
	}
	existed := map[string]bool{}
	for _, s := range slices.Backward(j.steps[first:]) {
		maps.Copy(existed, s.existed)
	}
	for _, id := range slices.Sorted(maps.Keys(existed)) {
		switch game, exists := j.byID[id]; {
		case exists && existed[id]:
			delta.Updated = append(delta.Updated, game)
		case exists:
			delta.Added = append(delta.Added, game)
		case existed[id]:
			delta.Removed = append(delta.Removed, id)
		}
	}
	return delta, true
}

func byID(games []contract.Summary) map[string]contract.Summary {
	index := make(map[string]contract.Summary, len(games))
	for _, game := range games {
		index[game.ID] = game
	}
	return index
}

func differing(before, after map[string]contract.Summary) (ids []string) {
	for id, game := range after {
		if old, ok := before[id]; !ok || !reflect.DeepEqual(old, game) {
			ids = append(ids, id)
		}
	}
	for id := range before {
		if _, ok := after[id]; !ok {
			ids = append(ids, id)
		}
	}
	return ids
}
