package serve

import (
	"bufio"
	"io"
	"sync"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// wants is what a downloader has asked for on one stream.
type wants struct {
	// news has a value after any change.
	news chan struct{}

	mu    sync.Mutex
	queue schedule.Queue
	// declines are records that wait to be sent.
	declines []byte
	// sending is the chunk in hand, or -1 once it is cancelled.
	sending int
	// ended is why no more will be asked; io.EOF lets the queue be served first.
	ended error
}

// listen takes a downloader's records until they end.
func (w *wants) listen(stream io.Reader, chunks *layout.Layout) {
	reader := bufio.NewReader(stream)
	for err := error(nil); err == nil; {
		if err = w.take(reader, chunks); err != nil {
			w.mu.Lock()
			w.ended = err
			w.mu.Unlock()
		}
		select {
		case w.news <- struct{}{}:
		default:
		}
	}
}

func (w *wants) take(reader *bufio.Reader, chunks *layout.Layout) error {
	record, err := chunkwire.ReadRecord(reader, chunks.Count())
	if err != nil {
		return err
	}
	var hash [manifest.HashSize]byte
	if record.Kind == chunkwire.Want {
		if _, err := io.ReadFull(reader, hash[:]); err != nil {
			return io.ErrUnexpectedEOF
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case record.Kind == chunkwire.Cancel:
		if w.queue.Remove(record.Chunk) {
			w.decline(record.Chunk, chunkwire.Cancelled)
		} else if w.sending == record.Chunk {
			w.sending = -1
		}
	case record.Kind != chunkwire.Want:
		return wire.Refuse(wire.Malformed, "a downloader sent a record of kind %d", record.Kind)
	case w.queue.Len()+len(w.declines)/chunkwire.HeaderSize >= chunkwire.MaxWaiting:
		return wire.Refuse(wire.TooLarge, "at most %d chunks may be waiting on a stream", chunkwire.MaxWaiting)
	case hash != chunks.Chunk(record.Chunk).Hash:
		w.decline(record.Chunk, chunkwire.Lacking)
	default:
		w.queue.Add(schedule.Pick{Chunk: record.Chunk, IfUnsent: record.Value&chunkwire.IfUnsent != 0})
	}
	return nil
}

// decline needs w.mu.
func (w *wants) decline(chunk, reason int) {
	w.declines = chunkwire.Record{Kind: chunkwire.Decline, Chunk: chunk, Value: reason}.Append(w.declines)
}

// next returns the records that are due, and the chunk to send after them, or -1.
func (w *wants) next(shared *ledger) (records []byte, chunk int, err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	shared.mu.Lock()
	defer shared.mu.Unlock()
	for w.sending = -1; w.sending < 0 && w.queue.Len() > 0; {
		if chunk, send := w.queue.Take(shared.sent); send {
			w.sending = chunk
		} else {
			w.decline(chunk, chunkwire.SentElsewhere)
		}
	}
	records, w.declines = w.declines, nil
	if w.ended == io.EOF && (w.sending >= 0 || len(records) > 0) { //nolint:errorlint // Only a bare EOF is a clean end.
		return records, w.sending, nil
	}
	return records, w.sending, w.ended
}

func (w *wants) cancelled() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sending < 0
}

func (w *wants) waiting() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.queue.Len()
}
