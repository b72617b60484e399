// Package store holds the files of one download. No byte reaches them before
// its chunk has hashed right, and only such chunks are given out for relay.
package store

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/folder"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
)

// ErrCorrupt means that data does not have its chunk's hash.
var ErrCorrupt = errors.New("the data does not match its hash")

const writeFlag = os.O_WRONLY | os.O_CREATE

// Store is safe for concurrent use. Callers bring their own folder.Cursor.
type Store struct {
	*layout.Layout
	Dir     string
	targets []contract.Target
	// versionFile is the position of version.ini, which stays in memory.
	versionFile int
	// ownVersion is the request's content for it, which may be wrong.
	ownVersion []byte
	writeBack  writeBack
	// A file takes one write at a time anyway, and Linux would have the others spin.
	turns [16]sync.Mutex

	mu       sync.Mutex
	version  []byte
	verified []bool
	// log has the verified chunks in the order of their arrival.
	log   []uint32
	grown chan struct{}
}

// New checks a request, and touches no file.
func New(request contract.FetchRequest) (*Store, error) {
	m := &request.Manifest
	if err := m.Check(); err != nil {
		return nil, err
	}
	if len(request.Targets) != len(m.Files) {
		return nil, fmt.Errorf("%d targets were given for %d files", len(request.Targets), len(m.Files))
	}
	s := &Store{Layout: layout.New(m), Dir: request.Dir, targets: request.Targets, ownVersion: request.VersionFile, grown: make(chan struct{})}
	s.versionFile, _ = m.Index(gamedir.VersionFile)
	s.verified = make([]bool, s.Count())
	s.writeBack.due = make(chan struct{}, 1)
	for file, target := range s.targets {
		if err := checkTarget(target.Path); err != nil && file != s.versionFile {
			return nil, fmt.Errorf("the target of %q: %w", m.Files[file].Path, err)
		}
	}
	return s, nil
}

func checkTarget(path string) error {
	if waiting, found := strings.CutPrefix(path, gamedir.IncomingDir+"/"); found {
		return gamedir.CheckPath(waiting)
	}
	if gamedir.Fold(path) == gamedir.VersionFile {
		return errors.New("only the commit writes version.ini")
	}
	return manifest.CheckPath(path)
}

// Put verifies a chunk and then writes it. Wrong data gives ErrCorrupt.
func (s *Store) Put(cursor *folder.Cursor, number int, data []byte) error {
	chunk := s.Chunk(number)
	if int64(len(data)) != chunk.Length || manifest.HashChunk(data) != chunk.Hash {
		return ErrCorrupt
	}
	if chunk.File == s.versionFile {
		s.mu.Lock()
		s.version = append([]byte(nil), data...)
		s.mu.Unlock()
	} else if err := s.write(cursor, chunk, data); err != nil {
		return fmt.Errorf("write %s: %w", s.Files[chunk.File].Path, err)
	}
	s.markVerified(number)
	return nil
}

func (s *Store) write(cursor *folder.Cursor, chunk layout.Chunk, data []byte) error {
	path := s.targets[chunk.File].Path
	file, err := cursor.Open(s.Dir, path, writeFlag)
	if err != nil {
		return err
	}
	turn := &s.turns[chunk.File%len(s.turns)]
	turn.Lock()
	_, err = file.WriteAt(data, chunk.Offset)
	turn.Unlock()
	if err != nil {
		return err
	}
	if chunk.Length == s.Files[chunk.File].Size {
		_, err = resize(file, chunk.Length)
		return err
	}
	s.writeBack.note(path, chunk.Length)
	return nil
}

// VersionFile returns the verified content of version.ini.
func (s *Store) VersionFile() []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.version
}
