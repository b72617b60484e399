// Package dialer decides which addresses to dial and when, and has transfer do
// it. Dials run side by side, so an address that leads nowhere delays no other.
package dialer

import (
	"context"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/discovery/internal/lan"
)

const (
	// At most batch dials start in each beat, or in the time that a dial takes.
	batch = 5
	beat  = 50 * time.Millisecond
	// An address in this PC's own subnet gets a head start over the peer's others.
	offSubnetDelay = 250 * time.Millisecond
	// A guess waits for the host to dial first.
	guessDelay   = 1500 * time.Millisecond
	dialPatience = 20 * time.Second
)

// Dialer is the address book at work.
type Dialer struct {
	conn  *bus.Conn
	self  string
	links *bus.Replica[contract.Link]
	log   *slog.Logger
	wake  chan struct{}

	mu      sync.Mutex
	network lan.Network
	book    *book
	// named holds what each address that the user typed resolved to.
	named map[string]lookup
}

// New makes a dialer that waits for SetNetwork.
func New(conn *bus.Conn, self string, links *bus.Replica[contract.Link], log *slog.Logger) *Dialer {
	return &Dialer{conn: conn, self: self, links: links, log: log, wake: make(chan struct{}, 1), book: newBook(self)}
}

// SetNetwork tells of a new endpoint or new interfaces, and tries every address again.
func (d *Dialer) SetNetwork(network lan.Network) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.network = network
	d.book.hurry(time.Now())
	d.nudge()
}

// Hint offers an address that the user did not name. An empty PeerID accepts any node.
func (d *Dialer) Hint(target contract.PeerAddress, source Source) {
	d.mu.Lock()
	defer d.mu.Unlock()
	ip := target.Address.Addr()
	itself := d.network.Own(ip) && target.Address.Port() == d.network.Listen.Port()
	if itself || !d.network.MayDial(target.Address) || ip.IsLoopback() && !d.onLoopback(source) {
		return
	}
	var delay time.Duration
	if source == Guessed {
		delay = guessDelay
	} else if !ip.IsLoopback() && !d.network.Attached(ip) {
		delay = offSubnetDelay
	}
	if d.book.add(target, source, time.Now(), delay) {
		d.nudge()
	}
}

// onLoopback reports whether a loopback address means the same to source as to this node.
func (d *Dialer) onLoopback(source Source) bool {
	link, _ := d.links.Get(string(source))
	return source == Former || link.Address.Addr().IsLoopback() || d.network.LoopbackOnly()
}

// Twin offers an address at which a node is said to have this node's key. Only
// the handshake can prove that.
func (d *Dialer) Twin(address netip.AddrPort) {
	d.Hint(contract.PeerAddress{PeerID: d.self, Address: address}, Announced)
}

func (d *Dialer) nudge() {
	select {
	case d.wake <- struct{}{}:
	default:
	}
}

// Run dials until ctx ends.
func (d *Dialer) Run(ctx context.Context) {
	var dials sync.WaitGroup
	defer dials.Wait()
	for {
		changed := d.links.Changed()
		var timer <-chan time.Time
		next, rest := d.startDue(ctx, &dials)
		if !next.IsZero() {
			timer = time.After(time.Until(next))
		}
		rested := time.After(rest)
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-d.wake:
		case <-timer:
		}
		select {
		case <-ctx.Done():
			return
		case <-rested:
		}
	}
}

func (d *Dialer) startDue(ctx context.Context, dials *sync.WaitGroup) (next time.Time, rest time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.network.Listen.IsValid() {
		return time.Time{}, beat
	}
	due, next := d.book.take(time.Now(), d.links.Rows())
	for _, e := range due {
		// The network may have changed since the address was heard.
		if e.source != Named && !d.network.MayDial(e.Address) {
			delete(d.book.entries, e.PeerAddress)
			continue
		}
		// Multicast shows everyone anyway; any other way in shows one peer of many.
		introduce := e.source == Named || e.source == Guessed || e.source == Former
		dials.Go(func() { d.dial(ctx, e, introduce) })
	}
	return next, max(beat, d.book.tempo.dialTime(time.Now())*time.Duration(len(due))/batch)
}

func (d *Dialer) dial(ctx context.Context, e *entry, introduce bool) {
	ctx, cancel := context.WithTimeout(ctx, dialPatience)
	defer cancel()
	began := time.Now()
	peer, err := contract.Dial.Call(ctx, d.conn, e.PeerAddress)
	d.log.Debug("dialled", "address", e.Address, "error", err)
	d.mu.Lock()
	if e.settle(time.Now(), peer.PeerID, err); err == nil {
		d.book.tempo.observe(time.Since(began), time.Now())
	}
	d.nudge()
	d.mu.Unlock()
	if err == nil && introduce {
		d.askForPeers(ctx, peer.PeerID)
	}
}
