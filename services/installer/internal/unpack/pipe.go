package unpack

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"
)

const (
	pipeBuffers    = 4
	pipeBufferSize = 512 << 10
)

var (
	errPipeBroken = errors.New("the writer failed")
	pipePool      = sync.Pool{New: func() any { return new([pipeBufferSize]byte) }}
)

// pipe passes what is written to it on from another goroutine. The writer
// behind it must remember its own error.
type pipe struct {
	current []byte
	full    chan []byte
	drained chan struct{}
	broken  atomic.Bool
}

func newPipe(w io.Writer) *pipe {
	p := &pipe{full: make(chan []byte, pipeBuffers), drained: make(chan struct{})}
	go func() {
		defer close(p.drained)
		for buffer := range p.full {
			if _, err := w.Write(buffer); err != nil {
				p.broken.Store(true)
			}
			pipePool.Put((*[pipeBufferSize]byte)(buffer[:pipeBufferSize]))
		}
	}()
	return p
}

func (p *pipe) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		if p.broken.Load() {
			return 0, errPipeBroken
		}
		if p.current == nil {
			p.current = pipePool.Get().(*[pipeBufferSize]byte)[:0]
		}
		n := min(len(rest), pipeBufferSize-len(p.current))
		if p.current, rest = append(p.current, rest[:n]...), rest[n:]; len(p.current) == pipeBufferSize {
			p.full <- p.current
			p.current = nil
		}
	}
	return len(data), nil
}

// Close returns once everything has been passed on.
func (p *pipe) Close() {
	if p.current != nil {
		p.full <- p.current
	}
	close(p.full)
	<-p.drained
}
