package scan

import (
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/hashing"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

// adopt takes over the hashes of a package that installer has verified.
func (s *Scanner) adopt(id string, verified *contract.Package) error {
	if verified == nil || verified.Manifest == nil || len(verified.Stamps) != len(verified.Manifest.Files) {
		return nil
	}
	var tasks []index.Task
	for i, file := range verified.Manifest.Files {
		if stamp := verified.Stamps[i]; stamp.Size == file.Size && len(file.Chunks) == file.ChunkCount()*manifest.HashSize {
			tasks = append(tasks, index.Task{File: walk.File{Path: file.Path, Stamp: stamp}, Chunks: file.Chunks})
		}
	}
	return s.Index.Adopt(id, tasks)
}

// queue has a whole package hashed, unless that is done or, with the same rows, under way.
func (s *Scanner) queue(id string, rowsChanged bool, rest time.Duration) error {
	record, _ := s.Index.Record(id)
	if !record.Downloaded || flaw(record.Facts) != "" {
		s.Hashing.Remove(id)
		return nil
	}
	if !rowsChanged && s.Hashing.Has(id) {
		return nil
	}
	sealed, err := s.Index.Seal(id)
	if sealed {
		s.edit(id, func(g *game) { g.unhashed, g.slips = nil, 0 })
	}
	if sealed || err != nil {
		s.Hashing.Remove(id)
		return err
	}
	return s.Hashing.Add(id, s.dirOf(record.Folder), record.Size, rest)
}

func (s *Scanner) hashingEnded(id string, fault error) {
	if s.ctx.Err() != nil {
		return
	}
	record, _ := s.Index.Record(id)
	retry := false
	s.edit(id, func(g *game) {
		if record.ManifestHash != "" {
			g.unhashed, g.slips = nil, 0
			return
		}
		// A file that changed once is no trouble: the next look finds it as it is now.
		g.slips++
		if retry = g.slips == 1; fault != nil && (!retry || !errors.Is(fault, hashing.ErrChanged)) {
			g.unhashed = fault
		}
	})
	if retry {
		s.echo.Stir(id)
	}
	if retry && errors.Is(fault, hashing.ErrChanged) {
		s.looks.Ask(id, request{mode: strict})
	}
	s.showUnlessHeld(id)
}
