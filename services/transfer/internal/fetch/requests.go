package fetch

import (
	"context"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
)

// maxRequests is how many GetGameFileChunk streams run at once to one source.
const maxRequests = 8

// requests is the carrier to a peer without chunk streams: one request a chunk.
type requests struct {
	*source
	running sync.WaitGroup
	cancels map[int]context.CancelFunc
}

func (s *source) drawByRequests() error {
	r := &requests{source: s, cancels: map[int]context.CancelFunc{}}
	s.d.mu.Lock()
	s.join(chunkwire.ChunksOpen{}, r)
	s.d.mu.Unlock()
	<-s.ctx.Done()
	// Whoever saw the source still running under the mutex has started its request by now.
	s.d.mu.Lock()
	clear(r.cancels)
	s.d.mu.Unlock()
	r.running.Wait()
	return s.ctx.Err()
}

func (r *requests) ready() bool     { return len(r.cancels) < maxRequests }
func (r *requests) lane() lane.Kind { return lane.QUIC }
func (r *requests) tend(time.Time)  {}

func (r *requests) cancel(chunk int) {
	if cancel, found := r.cancels[chunk]; found {
		delete(r.cancels, chunk)
		cancel()
	}
}

func (r *requests) ask(pick schedule.Pick) {
	ctx, cancel := context.WithCancel(r.ctx)
	r.cancels[pick.Chunk] = cancel
	r.running.Go(func() {
		defer cancel()
		if err := r.get(ctx, pick.Chunk); err != nil && ctx.Err() == nil {
			r.stop(err)
		}
	})
}

func (r *requests) get(ctx context.Context, number int) error {
	in := intake{source: r.source}
	defer in.close()
	theirs := r.match.Theirs
	chunk := theirs.Chunk(r.match.Number(number))
	request := chunkwire.GetFile{GameID: theirs.ID, RelativePath: theirs.Files[chunk.File].Path, Offset: chunk.Offset, Length: chunk.Length, ManifestHash: theirs.Hash}
	return r.peer.Ask(ctx, chunkwire.TypeGetGameFileChunk, request, func(stream mesh.Stream) error {
		err := chunkwire.Expect(stream, chunkwire.TypeFileData, nil)
		if err == nil {
			err = in.begin(ctx, number)
		}
		if err == nil {
			err = in.read(ctx, stream, in.length)
		}
		if err == nil {
			err = in.store(func() { delete(r.cancels, number) })
		}
		return err
	})
}
