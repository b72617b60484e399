package mesh

import (
	"context"
	"errors"
	"runtime/debug"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// requestTimeout is how long a stream's first frame, or a refusal, may take.
const requestTimeout = 10 * time.Second

// Handler answers a stream that began with request. The stream has no deadline,
// and ctx ends with the peer's connection. When the handler returns, nil closes
// the stream, a wire.Refusal is sent as the last frame, and any other error aborts it.
type Handler func(ctx context.Context, peer *Peer, request wire.Frame, stream Stream) error

// Handle answers streams whose first frame is of one type, each in its own goroutine.
func (m *Mesh) Handle(kind string, handler Handler) { m.handlers[kind] = handler }

func (m *Mesh) acceptStreams(peer *Peer) {
	pace := rate.NewLimiter(streamsPerSecond, 2*maxStreams)
	// QUIC's own count forgets a stream that the peer aborts, while its handler runs on.
	handlers := semaphore.NewWeighted(maxStreams)
	ctx, cancel := context.WithCancel(peer.Context())
	defer cancel()
	defer context.AfterFunc(m.ctx, cancel)()
	for pace.Wait(ctx) == nil && handlers.Acquire(ctx, 1) == nil {
		stream, err := peer.conn.AcceptStream(ctx)
		if err != nil {
			return
		}
		m.spawn(func() {
			defer handlers.Release(1)
			m.Serve(peer, quicStream{stream})
		})
	}
}

// Serve answers and ends one stream of an admitted peer, from whichever lane.
func (m *Mesh) Serve(peer *Peer, stream Stream) {
	err := m.dispatch(peer, stream)
	if refusal, ok := errors.AsType[*wire.Refusal](err); ok {
		if refusal.Code == wire.Malformed || refusal.Code == wire.TooLarge || refusal.Code == wire.Unsupported {
			peer.strike()
		}
		_ = stream.SetWriteDeadline(time.Now().Add(requestTimeout)) // A dead stream fails the write too.
		err = wire.Write(stream, wire.TypeRefusal, refusal)
	}
	if err != nil || stream.Close() != nil {
		stream.Abort()
	}
}

func (m *Mesh) dispatch(peer *Peer, stream Stream) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			m.config.Log.Error("a peer's request caused a panic", "peer", peer.ID, "cause", cause, "stack", string(debug.Stack()))
			err = errors.New("panic")
		}
	}()
	_ = stream.SetReadDeadline(time.Now().Add(requestTimeout)) // A dead stream fails the read too.
	request, err := wire.ReadAtMost(stream, wire.MaxRequest)
	if err != nil {
		return err
	}
	handler, known := m.handlers[request.Type]
	if !known {
		return wire.Refuse(wire.Unsupported, "this node does not know the request %q", request.Type)
	}
	_ = stream.SetReadDeadline(time.Time{})
	return handler(peer.Context(), peer, request, stream)
}
