// Package rawpeer is a second client of the peer protocol, which shares no code
// with the product and follows docs/protocol.md. Tests make it behave or not.
package rawpeer

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"math/big"
	"net"
	"testing"
	"time"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/e2e/internal/lan"
	"github.com/lanspread/lanspread/pkg/testkit"
)

// Object is a JSON object.
type Object = map[string]any

// Peer is an endpoint with a key of its own.
type Peer struct {
	ID string
	// Hello is what it greets with. Change it before Dial or Accept.
	Hello Object

	t         testing.TB
	tls       *tls.Config
	transport *quic.Transport
	listener  *quic.Listener
}

// New opens an endpoint on a test host, or on loopback if host is nil.
func New(t testing.TB, host *lan.Host) *Peer { return WithClock(t, host, 0) }

// WithClock is New for a PC whose clock is off. Its certificate is valid only on its own today.
func WithClock(t testing.TB, host *lan.Host, offset time.Duration) *Peer {
	t.Helper()
	now := func() time.Time { return time.Now().Add(offset) }
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: now().Add(-time.Hour), NotAfter: now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)

	var socket net.PacketConn
	if host == nil {
		socket, err = net.ListenPacket("udp4", "127.0.0.1:0")
	} else {
		host.Do(func() { socket, err = net.ListenPacket("udp4", host.Addr(0)) })
	}
	must(t, err)
	p := &Peer{ID: peerID(public), t: t, transport: &quic.Transport{Conn: socket}, tls: &tls.Config{
		Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}},
		NextProtos:   []string{"lanspread"}, ClientAuth: tls.RequireAnyClientCert, InsecureSkipVerify: true, Time: now,
	}}
	p.Hello = Object{"peer_id": p.ID, "proto_ver": 1, "listen_addr": p.Addr(), "instance": fmt.Sprintf("%012x", now().UnixMilli()), "name": "raw", "features": []string{}}
	p.listener, err = p.transport.Listen(p.tls, config())
	must(t, err)
	t.Cleanup(func() {
		_ = p.transport.Close()
		_ = socket.Close()
	})
	return p
}

// Addr is where it listens.
func (p *Peer) Addr() string { return p.transport.Conn.LocalAddr().String() }

// Connect goes as far as TLS.
func (p *Peer) Connect(address string) (*Conn, error) {
	remote, err := net.ResolveUDPAddr("udp4", address)
	must(p.t, err)
	conn, err := p.transport.Dial(p.t.Context(), remote, p.tls, config())
	return &Conn{Conn: conn, peer: p}, err
}

// Dial connects and greets.
func (p *Peer) Dial(address string) (*Conn, error) {
	conn, err := p.Connect(address)
	if err != nil {
		return nil, err
	}
	return conn, conn.Greet("")
}

// MustDial is Dial that fails the test.
func (p *Peer) MustDial(address string) *Conn {
	p.t.Helper()
	conn, err := p.Dial(address)
	must(p.t, err)
	return conn
}

// Accept waits for a node to dial, as far as TLS.
func (p *Peer) Accept() *Conn {
	p.t.Helper()
	timer := time.AfterFunc(testkit.Patience, func() { _ = p.listener.Close() })
	defer timer.Stop()
	conn, err := p.listener.Accept(p.t.Context())
	must(p.t, err)
	return &Conn{Conn: conn, peer: p, inbound: true}
}

func config() *quic.Config {
	return &quic.Config{KeepAlivePeriod: 8 * time.Second, HandshakeIdleTimeout: 20 * time.Second}
}

func peerID(key ed25519.PublicKey) string {
	id := sha256.Sum256(append(make([]byte, 16), key...))
	id[6], id[8] = id[6]&0x0f|0x80, id[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:16])
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
