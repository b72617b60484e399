package mesh

import (
	"context"
	"crypto/ed25519"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync"

	"github.com/quic-go/quic-go"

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
	// Library is the revision that it greeted with.
	Library contract.Revision

	conn     *quic.Conn
	instance string
	features []string

	mu   sync.Mutex
	name string
}

// Name is plain text, and need not be unique.
func (p *Peer) Name() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.name
}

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
