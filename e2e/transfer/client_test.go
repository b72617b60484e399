// Package transfer_test checks downloads and serving on whole nodes.
package transfer_test

import (
	"io"
	"testing"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/e2e/internal/node"
	"github.com/lanspread/lanspread/e2e/internal/rawpeer"
)

type object = rawpeer.Object

// client asks a node on loopback for packages.
type client struct {
	t    *testing.T
	conn *rawpeer.Conn
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, to *node.Node) *client {
	return &client{t, rawpeer.New(t, nil).MustDial(to.Addr())}
}

// read gives a refusal's code as its kind.
func (c *client) read(stream io.Reader) (kind string, body object) {
	frame, err := rawpeer.Read(stream)
	must(c.t, err)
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
	stream, err := c.conn.Send(rawpeer.Frame(kind, request))
	must(c.t, err)
	reply, body = c.read(stream)
	return stream, reply, body
}
