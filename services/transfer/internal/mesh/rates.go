package mesh

import (
	"context"

	"golang.org/x/time/rate"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// Streams beyond this rate wait.
	streamsPerSecond = 2000
	// A peer whose requests are malformed or over their rate more often than this is cut off.
	strikesPerSecond = 5
	strikeBurst      = 100
)

// Limit lets each peer use a handler at a rate, and refuses the rest as busy.
func Limit(perSecond float64, burst int, handler Handler) Handler {
	key := new(byte)
	return func(ctx context.Context, peer *Peer, request wire.Frame, stream Stream) error {
		if !share(peer, key, func() *rate.Limiter { return rate.NewLimiter(rate.Limit(perSecond), burst) }).Allow() {
			peer.strike()
			return wire.Refuse(wire.Busy, "too many %s requests; the limit is %g a second", request.Type, perSecond)
		}
		return handler(ctx, peer, request, stream)
	}
}

// Queue lets each peer use a handler a few times at once, and has the rest wait.
func Queue(atOnce int, handler Handler) Handler {
	key := new(byte)
	return func(ctx context.Context, peer *Peer, request wire.Frame, stream Stream) error {
		slots := share(peer, key, func() chan struct{} { return make(chan struct{}, atOnce) })
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
			return handler(ctx, peer, request, stream)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func share[State any](p *Peer, key *byte, fresh func() State) State {
	p.mu.Lock()
	defer p.mu.Unlock()
	state, known := p.shares[key].(State)
	if !known {
		state = fresh()
		p.shares[key] = state
	}
	return state
}

func (p *Peer) strike() {
	if !p.strikes.Allow() {
		hangUp(p.conn, Rejection{Reason: Misbehaved})
	}
}
