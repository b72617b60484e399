package scan

import (
	"context"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

// Refresh looks at one game now, unless an operation has it and it is not settled.
func (s *Scanner) Refresh(ctx context.Context, r contract.RefreshRequest) error {
	if !r.Settled && s.held(r.ID) {
		s.syncOperations(ctx)
	}
	return s.looks.Ask(r.ID, request{mode: strict, settled: r.Settled, verified: r.Verified}).Wait(ctx)
}

// Package returns a game's manifest, or moves it to the front of the hashing queue.
func (s *Scanner) Package(ctx context.Context, id string) (contract.Package, error) {
	if _, known := s.Index.Record(id); !known && s.Book.Admits(id, nil) {
		_ = s.Refresh(ctx, contract.RefreshRequest{ID: id}) // The start-up pass may not have come to it yet.
	}
	record, err := s.offered(id)
	if err != nil {
		return contract.Package{}, err
	}
	found := contract.Package{Dir: s.dirOf(record.Folder), Hashing: contract.Progress{Done: record.Size, Total: record.Size}}
	if found.Manifest, record.ManifestHash, found.Stamps, err = s.Index.Manifest(id); err != nil {
		return contract.Package{}, err
	}
	if found.Manifest != nil {
		record.Version = found.Manifest.Version
		found.Signatures = s.signatures(id, record)
		return found, nil
	}
	if !s.Hashing.Has(id) && s.get(id).slips == 0 {
		if err := s.queue(id, false, 0); err != nil {
			return contract.Package{}, err
		}
		s.showUnlessHeld(id)
	}
	if progress, queued := s.Hashing.Ask(id); queued {
		found.Hashing = progress
	}
	return found, nil
}

// offered returns the record of a game that can be served, or says why it cannot.
func (s *Scanner) offered(id string) (index.Record, error) {
	record, _ := s.Index.Record(id)
	var problem string
	s.edit(id, func(g *game) { problem = s.problem(g, record) })
	switch {
	case !s.Book.Admits(id, record.Pin):
		return record, bus.Errorf(contract.UnknownGame, "%.80q is in no catalog", id)
	case !record.Downloaded:
		return record, bus.Errorf(contract.NotFound, "%s is not downloaded", id)
	case problem != "":
		return record, bus.Errorf(contract.Refused, "%s is not a usable package: %s", id, problem)
	}
	return record, nil
}

// KeepSignature stores a signature of a game's current manifest.
func (s *Scanner) KeepSignature(signed contract.SignedGame) error {
	record, err := s.offered(signed.ID)
	switch {
	case err != nil:
		return err
	case record.ManifestHash == "":
		return bus.Errorf(contract.Preparing, "%s is still being hashed", signed.ID)
	case !signed.Signature.Covers(signed.ID, record.Version, record.ManifestHash):
		return bus.Errorf(contract.Invalid, "the signature is not one of %s as it is now", signed.ID)
	}
	if err := s.Signatures.Keep(record.ManifestHash, signed.Signature); err != nil {
		return err
	}
	s.showUnlessHeld(signed.ID)
	return nil
}
