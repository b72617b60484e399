package ledger

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/manifest"
)

const signaturesVersion = 1

// Signatures holds signatures by the manifest hash that they cover, so that they
// hold again when a package returns to an earlier content.
type Signatures struct {
	path string
	// saving orders writes without making readers wait for the disk.
	saving sync.Mutex

	mu     sync.Mutex
	byHash map[string][]manifest.Signature
	fault  error
}

type storedSignatures struct {
	durable.Format
	ByHash map[string][]manifest.Signature `json:"by_manifest_hash"`
}

// OpenSignatures reads the stored signatures.
func OpenSignatures(state string) *Signatures {
	s := &Signatures{path: filepath.Join(state, "signatures.json")}
	stored, err := s.read()
	s.byHash, s.fault = stored.ByHash, err
	return s
}

func (s *Signatures) read() (storedSignatures, error) {
	var stored storedSignatures
	if err := durable.ReadJSON(s.path, signaturesVersion, &stored); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return storedSignatures{}, fmt.Errorf("the stored signatures cannot be used: %w", err)
	}
	if stored.SchemaVersion = signaturesVersion; stored.ByHash == nil {
		stored.ByHash = map[string][]manifest.Signature{}
	}
	return stored, nil
}

// Fault says why the file could not be read. Such a file is never overwritten.
func (s *Signatures) Fault() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.fault
}

// Of returns the signatures that were kept for a manifest hash.
func (s *Signatures) Of(hash string) []manifest.Signature {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byHash[hash]
}

// Keep stores a signature, in place of any earlier one by its key.
func (s *Signatures) Keep(hash string, signature manifest.Signature) error {
	s.saving.Lock()
	defer s.saving.Unlock()
	stored, err := s.read()
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(stored.ByHash[hash], func(old manifest.Signature) bool { return old.Key.Equal(signature.Key) })
	stored.ByHash[hash] = slices.Insert(others, 0, signature)
	if err := durable.WriteJSON(s.path, signaturesVersion, stored); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byHash, s.fault = stored.ByHash, nil
	return nil
}
