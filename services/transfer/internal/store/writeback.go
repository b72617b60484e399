package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/lanspread/lanspread/services/transfer/internal/folder"
)

// writeBackEvery is how many written bytes may wait before the disk is set to work.
const writeBackEvery = 16 << 20

type writeBack struct {
	due chan struct{}

	mu    sync.Mutex
	bytes int64
	dirty map[string]bool
}

func (w *writeBack) note(path string, bytes int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.dirty == nil {
		w.dirty = map[string]bool{}
	}
	w.dirty[path] = true
	if w.bytes += bytes; w.bytes >= writeBackEvery {
		select {
		case w.due <- struct{}{}:
		default:
		}
	}
}

func (w *writeBack) take() map[string]bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	dirty := w.dirty
	w.dirty, w.bytes = nil, 0
	return dirty
}

// WriteBack moves written data towards the disk until ctx ends, so that the sync
// before the commit has little left to do. Its error must fail the download: a
// system may report a lost write only once.
func (s *Store) WriteBack(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-s.writeBack.due:
		}
		for path := range s.writeBack.take() {
			if ctx.Err() != nil {
				return nil
			}
			var cursor folder.Cursor
			file, err := cursor.Open(s.Dir, path, os.O_WRONLY)
			if err == nil {
				err = startWriting(file)
			}
			if err = errors.Join(err, cursor.Close()); err != nil {
				return fmt.Errorf("write %s to the disk: %w", path, err)
			}
		}
	}
}
