// Package ledger keeps, in the state folder, what must outlive the index: the
// library's revision and the signatures that were made here.
package ledger

import (
	"crypto/rand"
	"log/slog"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/durable"
)

const revisionVersion = 1

// Counter numbers the states of the shared library. It is for one goroutine.
type Counter struct {
	path    string
	log     *slog.Logger
	now     contract.Revision
	unsaved bool
}

type storedRevision struct {
	durable.Format
	contract.Revision
}

// OpenCounter goes on from the stored revision, or starts under a new library ID.
func OpenCounter(state string, log *slog.Logger) *Counter {
	c := &Counter{path: filepath.Join(state, "library.json"), log: log}
	var stored storedRevision
	if durable.ReadJSON(c.path, revisionVersion, &stored) != nil || stored.LibraryID == "" {
		stored.Revision = contract.Revision{LibraryID: rand.Text()}
	}
	c.now = stored.Revision
	return c
}

// Of returns the revision of the library with this digest. A new one is on disk
// before it is returned, so no number is ever given to two states.
func (c *Counter) Of(digest string) contract.Revision {
	if digest == c.now.Digest {
		return c.now
	}
	c.now.Rev, c.now.Digest = c.now.Rev+1, digest
	err := durable.WriteJSON(c.path, revisionVersion, storedRevision{durable.Format{SchemaVersion: revisionVersion}, c.now})
	if err != nil && !c.unsaved {
		// The next start would count these numbers again, so they go under an ID of their own.
		c.log.Warn("cannot store the library's revision", "error", err)
		c.now.LibraryID = rand.Text()
	}
	c.unsaved = err != nil
	return c.now
}
