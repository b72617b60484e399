package mesh

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/quic-go/quic-go"
	"golang.org/x/time/rate"
)

// Keys cost nothing, so connections are counted by IP address. This PC's own
// addresses have no such bound.
const (
	maxConnectionsPerIP = 8
	handshakesPerSecond = 2
	handshakeBurst      = 20
	// A peer can fill its receive window with bytes that nobody reads, so only the
	// first connections with an address get the wide one.
	wideConnections = 2
	narrowWindow    = 1 << 20
	// maxHandshakes bounds the incoming connections that are no peers yet.
	maxHandshakes = 256
)

// door bounds connections before they cost a TLS handshake.
type door struct {
	mu         sync.Mutex
	visitors   map[netip.Addr]*visitor
	handshakes int
	swept      time.Time
}

type visitor struct {
	own                bool
	connections, dials int
	knocks             *rate.Limiter
}

type greetedKey struct{}

var errTooMany = errors.New("too many connections")

// suspect asks for one more round trip, which proves an address, once a forged
// one could use up that address's share or the room for handshakes.
func (d *door) suspect(address net.Addr) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	v := d.visitors[addrPort(address).Addr()]
	return d.handshakes >= maxHandshakes/4 || v != nil && (v.connections > 0 || v.knocks.Tokens() < handshakeBurst/2)
}

// knock decides on an incoming connection.
func (d *door) knock(ctx context.Context, client *quic.ClientInfo) (context.Context, error) {
	ip := addrPort(client.RemoteAddr).Addr()
	d.mu.Lock()
	defer d.mu.Unlock()
	if v := d.visitor(ip); d.handshakes >= maxHandshakes || !v.own && !v.knocks.Allow() || !d.hold(ctx, ip) {
		return nil, errTooMany
	}
	d.handshakes++
	greeted := sync.OnceFunc(func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.handshakes--
	})
	context.AfterFunc(ctx, greeted)
	return context.WithValue(ctx, greetedKey{}, greeted), nil
}

// incoming returns the settings of an incoming connection.
func (d *door) incoming(client *quic.ClientInfo) (*quic.Config, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.visitor(addrPort(client.RemoteAddr).Addr()).config(), nil
}

// outgoing returns the settings of a dial. Call done when that is over.
func (d *door) outgoing(ip netip.Addr) (config *quic.Config, done func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	v := d.visitor(ip)
	config = v.config()
	v.dials++
	return config, func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		v.dials--
	}
}

func (v *visitor) config() *quic.Config {
	config := quicConfig()
	if !v.own && v.connections+v.dials >= wideConnections {
		config.InitialConnectionReceiveWindow, config.MaxConnectionReceiveWindow = narrowWindow, narrowWindow
		config.InitialStreamReceiveWindow, config.MaxStreamReceiveWindow = narrowWindow/2, narrowWindow/2
	}
	return config
}

// greeted frees the place of an incoming connection whose handshake is over.
func (*door) greeted(conn context.Context) {
	if greeted, ok := conn.Value(greetedKey{}).(func()); ok {
		greeted()
	}
}

// count reports whether an outgoing connection is within its address's bound.
func (d *door) count(conn context.Context, ip netip.Addr) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.hold(conn, ip)
}

func (d *door) hold(conn context.Context, ip netip.Addr) bool {
	v := d.visitor(ip)
	if v.connections >= maxConnectionsPerIP && !v.own {
		return false
	}
	v.connections++
	context.AfterFunc(conn, func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		v.connections--
	})
	return true
}

func (d *door) visitor(ip netip.Addr) *visitor {
	if time.Since(d.swept) > time.Minute {
		d.swept = time.Now()
		for ip, v := range d.visitors {
			if v.connections+v.dials == 0 && v.knocks.Tokens() >= handshakeBurst {
				delete(d.visitors, ip)
			}
		}
	}
	if d.visitors[ip] == nil {
		d.visitors[ip] = &visitor{own: ip.IsLoopback() || sourceTowards(netip.AddrPortFrom(ip, 1)) == ip, knocks: rate.NewLimiter(handshakesPerSecond, handshakeBurst)}
	}
	return d.visitors[ip]
}
