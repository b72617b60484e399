package mesh

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/quic-go/quic-go"
	"golang.org/x/time/rate"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// ErrGone means that a peer is not connected.
var ErrGone = errors.New("the peer is not connected")

// Peer is one connection to another node. A node that returns is a new Peer.
type Peer struct {
	ID  string
	Key ed25519.PublicKey
	// IP is where its packets come from.
	IP netip.Addr
	// Address is where it listens.
	Address netip.AddrPort
	// Inbound is true if the peer dialled.
	Inbound bool
	// Since is when it was admitted.
	Since time.Time
	// Library is the revision that it greeted with.
	Library contract.Revision

	conn     *quic.Conn
	instance string
	features []string
	toldName string
	// source is this PC's address on the way to the peer.
	source  netip.Addr
	strikes *rate.Limiter
	// received and silence are dropStale's alone.
	received uint64
	silence  time.Duration

	mu   sync.Mutex
	name string
	// shares holds its state in each handler that Limit or Queue made.
	shares map[*byte]any
}

// Name is plain text, and need not be unique.
func (p *Peer) Name() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.name
}

// OnThisPC reports whether the peer is another node on the same PC.
func (p *Peer) OnThisPC() bool { return p.IP.IsLoopback() || p.IP == p.source }

// Has reports whether the peer announced a feature.
func (p *Peer) Has(feature string) bool { return slices.Contains(p.features, feature) }

// Context ends with the connection.
func (p *Peer) Context() context.Context { return p.conn.Context() }

// Done is closed when the connection has ended.
func (p *Peer) Done() <-chan struct{} { return p.Context().Done() }

// Open waits until the peer allows one more stream. The peer hears of it with the
// first frame, which must follow soon and hold at most wire.MaxRequest bytes.
func (p *Peer) Open(ctx context.Context) (Stream, error) {
	stream, err := p.conn.OpenStreamSync(ctx)
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%w: %w", ErrGone, err)
	}
	if err != nil {
		return nil, err
	}
	return quicStream{stream}, nil
}

// Ask sends one request and has read take the reply. It gives up when ctx ends.
func (p *Peer) Ask(ctx context.Context, kind string, request any, read func(Stream) error) error {
	stream, err := p.Open(ctx)
	if err != nil {
		return err
	}
	defer stream.Abort()
	defer context.AfterFunc(ctx, stream.Abort)()
	if err := wire.Write(stream, kind, request); err != nil {
		return err
	}
	_ = stream.CloseWrite() // Fails if the peer has stopped reading; its reply still counts.
	return read(stream)
}

// Tell sends a message that has no reply, and returns when the peer has taken it.
func (p *Peer) Tell(ctx context.Context, kind string, message any) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return p.Ask(ctx, kind, message, func(stream Stream) error {
		frame, err := wire.ReadAtMost(stream, wire.MaxRequest)
		if err == io.EOF { //nolint:errorlint // Only a bare EOF is a clean end.
			return nil
		} else if err != nil {
			return err
		}
		return frame.As(wire.TypePong, nil)
	})
}
