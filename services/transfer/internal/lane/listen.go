// Package lane offers TLS over TCP as a second way for chunks, and decides when
// it is the better one. A TCP connection is one stream of a peer that is
// connected by QUIC, under the same key, and it ends with that connection.
package lane

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

const (
	// maxPerAddress bounds the connections from one IP address.
	maxPerAddress = 32
	// requestBuffer is enough for the side that only reads requests.
	requestBuffer = 4 << 10
)

// Listener takes peers' TCP streams, unless the lane setting is quic.
type Listener struct {
	network  *mesh.Mesh
	settings *config.Live
	log      *slog.Logger
	port     atomic.Uint32

	mu   sync.Mutex
	open map[netip.Addr]int
}

// NewListener opens nothing before Run.
func NewListener(network *mesh.Mesh, settings *config.Live, log *slog.Logger) *Listener {
	return &Listener{network: network, settings: settings, log: log, open: map[netip.Addr]int{}}
}

// Port is where it listens now, or zero.
func (l *Listener) Port() uint16 { return uint16(l.port.Load()) }

// Run hands streams to the mesh's handlers until ctx ends, and then closes them all.
func (l *Listener) Run(ctx context.Context) {
	for ctx.Err() == nil {
		started, changed := l.settings.Current()
		open, shut := context.WithCancel(ctx)
		var listening sync.WaitGroup
		if Kind(started.Lane) != QUIC {
			listening.Go(func() { l.listen(open) })
		}
		for settings := started; ctx.Err() == nil && settings.Lane == started.Lane; settings, changed = l.settings.Current() {
			select {
			case <-ctx.Done():
			case <-changed:
			}
		}
		shut()
		listening.Wait()
	}
}

// listen takes the number of the QUIC port, or else a free one.
func (l *Listener) listen(ctx context.Context) {
	address := net.TCPAddrFromAddrPort(l.network.Addr())
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		address.Port = 0
		listener, err = net.ListenTCP("tcp", address)
	}
	if err != nil {
		l.log.Warn("no TCP lane; QUIC carries everything", "error", err)
		return
	}
	l.port.Store(uint32(addrPort(listener.Addr()).Port()))
	defer l.port.Store(0)
	var streams sync.WaitGroup
	defer streams.Wait()
	context.AfterFunc(ctx, func() { _ = listener.Close() }) // Nothing is left to lose.
	for {
		socket, err := listener.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(50 * time.Millisecond) // Out of handles, for now.
			continue
		}
		from := addrPort(socket.RemoteAddr()).Addr()
		if !l.enter(from) {
			_ = socket.Close() // Nothing was said on it.
			continue
		}
		streams.Go(func() {
			defer l.leave(from)
			l.serve(ctx, socket)
		})
	}
}

// enter spends no handshake on an address that no peer has.
func (l *Listener) enter(from netip.Addr) bool {
	peers, _ := l.network.Peers()
	known := slices.ContainsFunc(peers, func(peer *mesh.Peer) bool { return peer.IP == from })
	l.mu.Lock()
	defer l.mu.Unlock()
	if !known || l.open[from] >= maxPerAddress {
		return false
	}
	l.open[from]++
	return true
}

func (l *Listener) leave(from netip.Addr) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open[from]--; l.open[from] == 0 {
		delete(l.open, from)
	}
}

func (l *Listener) serve(ctx context.Context, socket *net.TCPConn) {
	s, err := secure(ctx, newBatchingConn(socket, requestBuffer), tls.Server, l.network.ServerTLS())
	if err != nil {
		return
	}
	defer s.Abort()
	if peer, admitted := l.network.Admitted(s.ConnectionState()); admitted {
		defer context.AfterFunc(ctx, s.Abort)()
		defer context.AfterFunc(peer.Context(), s.Abort)()
		l.network.Serve(peer, s)
	}
}
