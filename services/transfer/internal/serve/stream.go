package serve

import (
	"errors"
	"io"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
)

const (
	// haveEvery gathers a relay's news on an idle stream into fewer packets.
	haveEvery   = 20 * time.Millisecond
	gatherBytes = 60 << 10
	// idleAfter is when a stream that is asked nothing closes its file.
	idleAfter = 200 * time.Millisecond
)

// chunkStream sends the chunks of one package to one downloader.
type chunkStream struct {
	*claim
	chunks *layout.Layout
	ledger *ledger
	wants  wants
	grants *grants
	// pending holds records that go out with the next write.
	pending []byte
	// download is what Have records tell of, if they are wanted; told counts them.
	download *store.Store
	told     int
	toldAt   time.Time
}

func (s *chunkStream) serve() error {
	s.wants.news = make(chan struct{}, 1)
	var listener sync.WaitGroup
	listener.Go(func() { s.wants.listen(s.stream, s.chunks) })
	defer listener.Wait()
	defer func() { _ = s.stream.SetReadDeadline(time.Unix(1, 0)) }() // A dead stream ends the listener too.
	for {
		declines, chunk, err := s.wants.next(s.ledger)
		if errors.Is(err, io.EOF) {
			return s.flush()
		} else if err != nil {
			return err
		}
		s.pending = s.appendHaves(append(s.pending, declines...))
		if chunk >= 0 {
			err = s.answer(chunk)
		} else if err = s.flush(); err == nil && len(declines) == 0 {
			err = s.awaitNews()
		}
		if err != nil {
			return err
		}
	}
}

// send gathers small records, so that tiny files do not cost a packet and a wake-up each.
func (s *chunkStream) send(record []byte) error {
	if len(s.pending)+len(record) <= gatherBytes && !s.server.throttle.Limited() {
		s.pending = append(s.pending, record...)
		return nil
	}
	err := s.flush()
	if err == nil {
		_, err = s.Write(record)
	}
	return err
}

func (s *chunkStream) flush() (err error) {
	if len(s.pending) > 0 {
		_, err = s.Write(s.pending)
		s.pending = s.pending[:0]
	}
	return err
}

func (s *chunkStream) appendHaves(records []byte) []byte {
	if s.download == nil {
		return records
	}
	fresh, _ := s.download.Since(s.told)
	if len(fresh) > 0 {
		s.told, s.toldAt = s.told+len(fresh), time.Now()
	}
	return chunkwire.AppendHaves(records, fresh)
}

func (s *chunkStream) awaitNews() error {
	var grown <-chan struct{}
	var due <-chan time.Time
	if s.download != nil {
		fresh, more := s.download.Since(s.told)
		if rest := haveEvery - time.Since(s.toldAt); rest > 0 || len(fresh) > 0 {
			due = time.After(rest)
		} else {
			grown = more
		}
	}
	for idle := time.After(idleAfter); ; {
		select {
		case <-s.ctx.Done():
			return s.ctx.Err()
		case <-idle:
			s.closeFiles()
			continue
		case <-s.wants.news:
		case <-grown:
		case <-due:
		}
		return nil
	}
}

// answer takes a grant, and sends one chunk or declines it.
func (s *chunkStream) answer(number int) error {
	grant, err := s.grants.take(s.wants.waiting())
	if err != nil {
		return err
	}
	chunk := s.chunks.Chunk(number)
	read := func(data []byte, offset int64) error { return s.readRelayed(s.chunks.Hash, number, data, offset) }
	if !grant.Relaying {
		local, err := s.server.packages.matching(s.ctx, s.game, s.chunks.Hash)
		if err != nil {
			return err
		}
		read = func(data []byte, offset int64) error { return s.readLocal(local, chunk.File, data, offset) }
	}
	buffer := borrowPiece()
	defer pieces.Put(buffer)
	for offset, end := chunk.Offset, chunk.Offset+chunk.Length; offset < end; {
		if s.wants.cancelled() {
			return s.decline(number, chunkwire.Cancelled)
		}
		size, err := s.allowance(end - offset)
		if err != nil {
			return err
		}
		record := chunkwire.Record{Kind: chunkwire.Data, Chunk: number, Value: size}.Append(buffer[:0])[:chunkwire.HeaderSize+size]
		if err := read(record[chunkwire.HeaderSize:], offset); errors.Is(err, errLacking) {
			return s.decline(number, chunkwire.Lacking)
		} else if err != nil {
			return err
		}
		if err := s.send(record); err != nil {
			return err
		}
		offset += int64(size)
		s.countSent(size, offset == end)
	}
	return nil
}

func (s *chunkStream) decline(chunk, reason int) error {
	return s.send(chunkwire.Record{Kind: chunkwire.Decline, Chunk: chunk, Value: reason}.Append(nil))
}
