package fetch

import (
	"bufio"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

var errBroken = errors.New("the connection to it broke")

// pipe is one chunk stream. The download's mutex guards owed and outbox.
type pipe struct {
	intake
	kind   lane.Kind
	stream mesh.Stream
	owed   []owedChunk
	outbox []byte
	posted chan struct{}
	// inHand is their number for the chunk in hand; announced counts Haves.
	inHand, announced int
}

// owedChunk is a request that has not had its answer.
type owedChunk struct {
	ours, theirs int
	cancelled    bool
}

func newPipe(s *source, kind lane.Kind, stream mesh.Stream) *pipe {
	return &pipe{intake: intake{source: s}, kind: kind, stream: stream, posted: make(chan struct{}, 1)}
}

func (p *pipe) want(pick schedule.Pick) {
	record := chunkwire.Record{Kind: chunkwire.Want, Chunk: p.match.Number(pick.Chunk)}
	if pick.IfUnsent {
		record.Value = chunkwire.IfUnsent
	}
	hash := p.d.files.Chunk(pick.Chunk).Hash
	p.owed = append(p.owed, owedChunk{ours: pick.Chunk, theirs: record.Chunk})
	p.outbox = append(record.Append(p.outbox), hash[:]...)
	signal(p.posted)
}

func (p *pipe) cancel(chunk int) {
	for i, owed := range p.owed {
		if owed.ours == chunk && !owed.cancelled {
			p.owed[i].cancelled = true
			p.outbox = chunkwire.Record{Kind: chunkwire.Cancel, Chunk: owed.theirs}.Append(p.outbox)
			signal(p.posted)
		}
	}
}

func (p *pipe) returnAll() {
	for _, owed := range p.owed {
		p.d.plan.Returned(p.plan, owed.ours)
	}
}

// run returns when the stream has ended, with its files closed.
func (p *pipe) run() error {
	ctx, cancel := context.WithCancel(p.ctx)
	var writer sync.WaitGroup
	defer writer.Wait()
	defer cancel()
	defer p.close()
	context.AfterFunc(ctx, p.stream.Abort)
	writer.Go(func() { p.post(ctx) })
	reader := bufio.NewReader(p.stream)
	for {
		record, err := chunkwire.ReadRecord(reader, p.match.Theirs.Count())
		if err == nil {
			err = p.take(ctx, record, reader)
		}
		if wire.CodeOf(err) != "" {
			return err
		} else if err != nil {
			return errBroken
		}
	}
}

// post sends the outbox. When that fails the reader has the reason.
func (p *pipe) post(ctx context.Context) {
	var records []byte
	for err := error(nil); err == nil; _, err = p.stream.Write(records) {
		select {
		case <-ctx.Done():
			return
		case <-p.posted:
		}
		p.d.mu.Lock()
		records, p.outbox = p.outbox, records[:0]
		p.d.mu.Unlock()
	}
}

func (p *pipe) take(ctx context.Context, record chunkwire.Record, reader *bufio.Reader) error {
	if record.Kind == chunkwire.Data {
		return p.takeData(ctx, record, reader)
	}
	p.d.mu.Lock()
	defer p.d.mu.Unlock()
	switch index := p.find(record.Chunk); {
	case record.Kind == chunkwire.Have && p.opened.Partial:
		count := p.d.files.Count()
		if p.announced += record.Value; record.Value == 0 || p.announced > count || record.Value > count-record.Chunk {
			return wire.Refuse(wire.Malformed, "it claims chunks that the package does not have")
		}
		for chunk := range record.Value {
			p.d.plan.Holds(p.plan, record.Chunk+chunk, true)
		}
	case record.Kind == chunkwire.Decline && index >= 0:
		p.declined(index, record.Value)
	default:
		return wire.Refuse(wire.Malformed, "it sent a record that nobody asked for")
	}
	// A batch of news is best judged as a whole.
	if next, _ := reader.Peek(min(reader.Buffered(), 1)); len(next) == 0 || chunkwire.Kind(next[0]) != chunkwire.Have {
		p.fill(time.Now())
	}
	return nil
}

func (p *pipe) find(theirs int) int {
	return slices.IndexFunc(p.owed, func(owed owedChunk) bool { return owed.theirs == theirs })
}

func (p *pipe) declined(index, reason int) {
	owed := p.owed[index]
	if p.owed = slices.Delete(p.owed, index, index+1); owed.theirs == p.inHand {
		p.drop()
	}
	switch {
	case owed.cancelled:
	case reason == chunkwire.SentElsewhere && p.d.plan.SentElsewhere(p.plan, owed.ours):
	default:
		p.d.plan.Holds(p.plan, owed.ours, false)
		p.d.plan.Returned(p.plan, owed.ours)
	}
}

func (p *pipe) takeData(ctx context.Context, record chunkwire.Record, reader *bufio.Reader) error {
	if p.buffer == nil {
		p.d.mu.Lock()
		index, chunk := p.find(record.Chunk), 0
		if index >= 0 {
			chunk = p.owed[index].ours
		}
		p.d.mu.Unlock()
		if index < 0 {
			return wire.Refuse(wire.Malformed, "it sent a chunk that nobody asked for")
		}
		if err := p.begin(ctx, chunk); err != nil {
			return err
		}
		p.inHand = record.Chunk
	}
	if record.Chunk != p.inHand || record.Value == 0 || record.Value > p.lacks() {
		return wire.Refuse(wire.Malformed, "it sent data that does not fit its chunk")
	}
	if err := p.read(ctx, reader, record.Value); err != nil || p.lacks() > 0 {
		return err
	}
	return p.store(func() {
		index := p.find(record.Chunk)
		p.owed = slices.Delete(p.owed, index, index+1)
	})
}
