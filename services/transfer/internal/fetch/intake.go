package fetch

import (
	"context"
	"errors"
	"io"
	"math/bits"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/folder"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
)

const (
	// chunkMemory bounds the chunks that are on their way in, over all downloads.
	chunkMemory = 48 << 20
	refillBatch = 32
)

// buffers has a pool for each power of two.
var buffers [bits.UintSize]sync.Pool

// intake gathers one chunk at a time from a source, and hands it to the store.
type intake struct {
	*source
	cursor folder.Cursor
	chunk  int
	// buffer is nil between chunks, and otherwise as long as what has come.
	buffer *[]byte
	length int
}

func (in *intake) begin(ctx context.Context, chunk int) error {
	in.chunk, in.length = chunk, int(in.d.files.Length(chunk))
	class := bits.Len(uint(in.length - 1))
	if err := in.d.memory.Acquire(ctx, 1<<class); err != nil {
		return err
	}
	if in.buffer, _ = buffers[class].Get().(*[]byte); in.buffer == nil {
		in.buffer = new(make([]byte, 0, 1<<class))
	}
	return nil
}

// drop gives up the chunk in hand, if there is one.
func (in *intake) drop() {
	if in.buffer == nil {
		return
	}
	size := cap(*in.buffer)
	*in.buffer = (*in.buffer)[:0]
	buffers[bits.Len(uint(size-1))].Put(in.buffer)
	in.d.memory.Release(int64(size))
	in.buffer = nil
}

func (in *intake) close() {
	in.drop()
	in.d.fail(in.cursor.Close())
}

// lacks is how much of the chunk in hand is still to come.
func (in *intake) lacks() int { return in.length - len(*in.buffer) }

// read takes the chunk's next size bytes.
func (in *intake) read(ctx context.Context, r io.Reader, size int) error {
	for allowed := 0; size > 0; {
		var err error
		if allowed == 0 {
			if allowed, err = in.d.throttle.Take(ctx, size); err != nil {
				return err
			}
		}
		have := len(*in.buffer)
		n, err := r.Read((*in.buffer)[have : have+allowed])
		*in.buffer, allowed, size = (*in.buffer)[:have+n], allowed-n, size-n
		if n > 0 {
			in.d.bytesReceived.Add(int64(n))
			in.d.mu.Lock()
			in.received += int64(n)
			in.d.plan.Received(in.plan, in.chunk, int64(n), time.Now())
			in.d.mu.Unlock()
		}
		if err != nil && size > 0 {
			return err
		}
	}
	return nil
}

// store verifies and writes the whole chunk. settled is then called under the
// download's mutex, before more is asked.
func (in *intake) store(settled func()) error {
	d := in.d
	err := d.files.Put(&in.cursor, in.chunk, *in.buffer)
	in.drop()
	if errors.Is(err, store.ErrCorrupt) {
		d.badChunks.Add(1)
		d.Log.Warn("a peer sent wrong data", "game", d.files.ID, "peer", in.peer.ID, "name", in.peer.Name())
		in.stop(err)
		return err
	} else if err != nil {
		d.fail(err)
		return err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	settled()
	now := time.Now()
	if d.plan.Needs(in.chunk) {
		if in.share == nil {
			in.share = d.progress.shareOf(in.peer.ID)
		}
		in.share.Name, in.share.Lane = in.peer.Name(), string(in.carrier.lane())
		d.progress.add(in.chunk, in.share.origin)
	}
	for _, loser := range d.plan.Delivered(in.plan, in.chunk, now) {
		for _, other := range d.roster.sources {
			if other.plan == loser {
				other.carrier.cancel(in.chunk)
			}
		}
	}
	if d.plan.Missing() == 0 {
		d.end(errComplete)
	}
	// A long queue is topped up in batches, which travel together.
	if waiting := in.plan.Waiting(); waiting < 2*refillBatch || waiting%refillBatch == 0 {
		in.fill(now)
	}
	return nil
}
