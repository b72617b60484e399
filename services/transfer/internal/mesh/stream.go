package mesh

import (
	"io"
	"time"

	"github.com/quic-go/quic-go"
)

// Stream is a two-way byte stream to a peer. Its opener ends it with Close or Abort.
type Stream interface {
	io.ReadWriter
	SetDeadline(time.Time) error
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
	// CloseWrite gives the peer a clean end after what was written.
	CloseWrite() error
	// Close is CloseWrite, and reads no more. It must not run beside a Write.
	Close() error
	// Abort ends both directions at once, from any goroutine. The peer gets an
	// error, never a clean end.
	Abort()
}

type quicStream struct{ *quic.Stream }

func (s quicStream) CloseWrite() error { return s.Stream.Close() }

func (s quicStream) Close() error {
	s.CancelRead(0)
	return s.Stream.Close()
}

func (s quicStream) Abort() {
	s.CancelRead(0)
	s.CancelWrite(0)
}
