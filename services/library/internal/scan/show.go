package scan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

// Games returns the games on this disk, without their titles.
func (s *Scanner) Games() map[string]contract.Game {
	s.mu.Lock()
	defer s.mu.Unlock()
	games := make(map[string]contract.Game, len(s.games))
	for id, g := range s.games {
		if g.shown != nil {
			games[id] = *g.shown
		}
	}
	return games
}

// showUnlessHeld lets a game with an active operation keep its last summary.
func (s *Scanner) showUnlessHeld(id string) {
	if !s.held(id) {
		s.show(id)
	}
}

func (s *Scanner) show(id string) {
	s.edit(id, func(g *game) {
		g.shown = nil
		if record, known := s.Index.Record(id); known {
			g.shown = s.describe(id, g, record)
		}
	})
	s.tell()
}

func (s *Scanner) describe(id string, g *game, record index.Record) *contract.Game {
	shown := &contract.Game{
		Summary: contract.Summary{ID: id, Downloaded: record.Downloaded, Installed: record.Installed, Availability: contract.NotAvailable},
		Dir:     s.dirOf(record.Folder), InstalledVersion: record.InstalledVersion, HasServer: record.HasServer,
	}
	if record.Downloaded {
		shown.Version, shown.Size = record.Version, record.Size
	}
	switch shown.Problem = s.problem(g, record); {
	case record.Downloaded && shown.Problem == "":
		shown.Availability, shown.ManifestHash = contract.Ready, record.ManifestHash
		shown.Signatures = s.signatures(id, record)
	case record.Installed && s.outOfReach(g) == nil:
		shown.Availability = contract.LocalOnly
	}
	return shown
}

// outOfReach is called with the lock. On a share, any failure may be the network's.
func (s *Scanner) outOfReach(g *game) error {
	if s.Network {
		return cmp.Or(s.away, g.unreachable, g.unwalked)
	}
	return cmp.Or(s.away, g.unreachable)
}

// problem is called with the lock, and says why a game is not offered.
func (s *Scanner) problem(g *game, record index.Record) string {
	switch err := s.outOfReach(g); {
	case err != nil:
		return fmt.Sprintf("it is out of reach: %v", err)
	case !record.Downloaded:
		return ""
	case record.ManifestHash == "" && errors.Is(g.unwalked, errNotStored):
		return g.unwalked.Error()
	case flaw(record.Facts) == "" && g.unhashed != nil:
		return g.unhashed.Error()
	}
	return flaw(record.Facts)
}

// flaw says why the files of a downloaded game make no package.
func flaw(facts index.Facts) string {
	switch {
	case facts.Unfinished != "":
		return fmt.Sprintf("Resilio has not finished %s", facts.Unfinished)
	case gamedir.IsArchive(facts.Link):
		return fmt.Sprintf("the archive %s is a link, and links are never served", facts.Link)
	}
	return facts.Unfit
}

// isSound reports whether a game needs nothing more while its files stay as they are.
func (g game) isSound(record index.Record) bool {
	return g.unreachable == nil && g.unwalked == nil && g.slips == 0 && record.Discovered && flaw(record.Facts) == ""
}

// signatures returns those that cover the game's manifest, one for each key.
func (s *Scanner) signatures(id string, record index.Record) (covering []manifest.Signature) {
	all := s.Signatures.Of(record.ManifestHash)
	if record.Pin != nil {
		all = slices.Concat(all, record.Pin.Signatures)
	}
	for _, signature := range all {
		sameKey := func(other manifest.Signature) bool { return other.Key.Equal(signature.Key) }
		if !slices.ContainsFunc(covering, sameKey) && signature.Covers(id, record.Version, record.ManifestHash) {
			covering = append(covering, signature)
		}
	}
	return covering
}
