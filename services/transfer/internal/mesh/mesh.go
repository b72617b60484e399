// Package mesh keeps one QUIC connection to each peer that has proved its key,
// the protocol version and the party's passphrase. It dials only when told to.
//
// Every exchange has a stream of its own, which either side may open, and the
// type of its first frame chooses the handler.
package mesh

import (
	"context"
	"crypto/tls"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"

	"github.com/google/uuid"
	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/services/transfer/internal/party"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Config is who a node is and where it listens.
type Config struct {
	Identity identity.Identity
	Name     string
	// Party is the passphrase, or empty on an open LAN.
	Party string
	// Listen is HOST:PORT, or empty for the default port or else a free one.
	Listen string
	Log    *slog.Logger
	// OnReject, if set, hears of nodes that could not become peers.
	OnReject func(Rejection)
	// OnClone, if set, is called when another running node has proved that it holds
	// this node's key, and this node is the one to take a new key.
	OnClone func()
}

// Mesh is a node's endpoint. Call Handle, Attend and Announce first, then Start.
type Mesh struct {
	config      Config
	instance    string
	certificate tls.Certificate
	socket      *net.UDPConn
	transport   *quic.Transport
	listener    *quic.Listener
	handlers    map[string]Handler
	features    []string
	attendants  []func(*Peer)
	secret      party.Secret
	door        door
	started     chan struct{}

	ctx     context.Context
	cancel  context.CancelFunc
	running sync.WaitGroup

	mu      sync.Mutex
	name    string
	renamed chan struct{}
	library contract.Revision
	peers   map[string]*Peer
	changed chan struct{}
}

// Listen opens the socket.
func Listen(config Config) (*Mesh, error) {
	m := &Mesh{
		config: config, name: config.Name, instance: uuid.Must(uuid.NewV7()).String(),
		handlers: map[string]Handler{}, peers: map[string]*Peer{},
		started: make(chan struct{}), changed: make(chan struct{}), renamed: make(chan struct{}),
		secret: party.Stretch(config.Party), door: door{visitors: map[netip.Addr]*visitor{}},
	}
	var err error
	if m.certificate, err = certificate(config.Identity.Key); err != nil {
		return nil, err
	}
	if err := m.bind(); err != nil {
		return nil, err
	}
	m.ctx, m.cancel = context.WithCancel(context.Background())
	m.Handle(wire.TypePing, Limit(10, 20, pong))
	m.Handle(wire.TypeRename, Limit(1, 10, m.hearName))
	m.Attend(m.tellName)
	m.Handle(wire.TypeGoodbye, m.hearGoodbye)
	return m, nil
}

// Announce adds features to what peers are told.
func (m *Mesh) Announce(features ...string) { m.features = append(m.features, features...) }

// Attend has attend run in a goroutine of its own for each peer. It must return
// when the peer is done.
func (m *Mesh) Attend(attend func(*Peer)) { m.attendants = append(m.attendants, attend) }

// Start lets peers in.
func (m *Mesh) Start() {
	close(m.started)
	m.spawn(m.accept)
	m.spawn(m.dropStale)
}

// Close says goodbye, and returns when every handler has.
func (m *Mesh) Close() {
	m.sayGoodbye()
	m.mu.Lock()
	m.cancel()
	m.mu.Unlock()
	m.running.Wait()
	_ = m.transport.Close() // Nothing is left to lose.
	_ = m.socket.Close()
}

// Addr is the bound address. Its IP may be unspecified.
func (m *Mesh) Addr() netip.AddrPort { return addrPort(m.socket.LocalAddr()) }

// ID is this node's peer ID.
func (m *Mesh) ID() string { return m.config.Identity.PeerID }

// Instance is new with each Listen.
func (m *Mesh) Instance() string { return m.instance }

// Peers returns the admitted peers, and a channel that is closed when one comes,
// goes or is renamed.
func (m *Mesh) Peers() ([]*Peer, <-chan struct{}) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Values(m.peers)), m.changed
}

// Peer returns one admitted peer.
func (m *Mesh) Peer(peerID string) (*Peer, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	peer, ok := m.peers[peerID]
	return peer, ok
}

// SetLibrary sets the revision that new peers are greeted with.
func (m *Mesh) SetLibrary(revision contract.Revision) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.library = revision
}

// notify needs m.mu.
func (m *Mesh) notify() {
	close(m.changed)
	m.changed = make(chan struct{})
}

// spawn runs nothing once the mesh is closing.
func (m *Mesh) spawn(work func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.ctx.Err() == nil {
		m.running.Go(work)
	}
}
