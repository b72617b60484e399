// Package transfer_test checks downloads and serving on whole nodes.
package transfer_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"encoding/json"
	"io"
	"math/big"
	"net"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/pkg/testkit"
)

type object = map[string]any

// client speaks the peer protocol as the docs give it, and shares no code with the product.
type client struct {
	t    *testing.T
	conn *quic.Conn
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// connect joins a node on loopback.
func connect(t *testing.T, to *node.Node) *client {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	must(t, err)
	t.Cleanup(func() { _ = socket.Close() })
	address, err := net.ResolveUDPAddr("udp", to.Addr())
	must(t, err)
	conn, err := quic.Dial(t.Context(), socket, address, &tls.Config{
		Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}},
		NextProtos:   []string{"lanspread"}, InsecureSkipVerify: true,
	}, &quic.Config{KeepAlivePeriod: time.Second})
	must(t, err)
	t.Cleanup(func() { _ = conn.CloseWithError(0, "") })

	c, id := &client{t, conn}, uuid.NewHash(sha256.New(), uuid.Nil, public, 8).String()
	stream, _, ack := c.ask("Hello", object{"peer_id": id, "proto_ver": 1, "listen_addr": socket.LocalAddr().String(), "instance": "1"})
	if theirs, _ := ack["peer_id"].(string); id < theirs {
		c.write(stream, "Welcome", nil)
	} else {
		c.read(stream)
	}
	_ = stream.Close() // The node may have stopped reading already.
	return c
}

func (c *client) write(stream io.Writer, kind string, body object) {
	text, err := json.Marshal(object{"type": kind, "body": body})
	must(c.t, err)
	_, err = stream.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(text))), text...))
	must(c.t, err)
}

// read gives a refusal's code as its kind.
func (c *client) read(stream io.Reader) (kind string, body object) {
	var size uint32
	must(c.t, binary.Read(stream, binary.BigEndian, &size))
	var frame struct {
		Type string
		Body object
	}
	must(c.t, json.Unmarshal(c.take(stream, int(size)), &frame))
	if code, refused := frame.Body["code"].(string); refused {
		return code, frame.Body
	}
	return frame.Type, frame.Body
}

func (c *client) take(stream io.Reader, size int) []byte {
	data := make([]byte, size)
	_, err := io.ReadFull(stream, data)
	must(c.t, err)
	return data
}

func (c *client) ask(kind string, request object) (stream *quic.Stream, reply string, body object) {
	stream, err := c.conn.OpenStreamSync(c.t.Context())
	must(c.t, err)
	must(c.t, stream.SetDeadline(time.Now().Add(testkit.Patience)))
	c.write(stream, kind, request)
	reply, body = c.read(stream)
	return stream, reply, body
}
