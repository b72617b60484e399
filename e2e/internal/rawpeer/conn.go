package rawpeer

import (
	"crypto/ed25519"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/quic-go/quic-go"

	"github.com/lanspread/lanspread/pkg/testkit"
)

// Conn is a connection to a node.
type Conn struct {
	*quic.Conn
	// Greeting is the node's Hello or HelloAck.
	Greeting Object

	peer    *Peer
	inbound bool
}

// Message is a frame.
type Message struct {
	Type string `json:"type"`
	Body Object `json:"body,omitempty"`
}

// Frame returns a message's bytes.
func Frame(kind string, body Object) []byte {
	text, _ := json.Marshal(Message{kind, body})
	return Framed(text)
}

// Framed puts a length before any bytes.
func Framed(text []byte) []byte {
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(text))), text...)
}

// Read takes one frame.
func Read(r io.Reader) (message Message, err error) {
	var size uint32
	if err := binary.Read(r, binary.BigEndian, &size); err != nil {
		return message, err
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return message, err
	}
	return message, json.Unmarshal(text, &message)
}

// Greet runs the handshake. Only a dialler can have a passphrase.
func (c *Conn) Greet(passphrase string) error {
	open, mine := c.OpenStreamSync, "Hello"
	if c.inbound {
		open, mine = c.AcceptStream, "HelloAck"
	}
	stream, err := open(c.Context())
	if err != nil {
		return err
	}
	defer stream.Close()
	if passphrase != "" {
		if err := c.proveParty(stream, passphrase); err != nil {
			return err
		}
	}
	if _, err := stream.Write(Frame(mine, c.peer.Hello)); err != nil {
		return err
	}
	theirs, err := Read(stream)
	if c.Greeting = theirs.Body; err != nil {
		return err
	}
	key, _ := c.ConnectionState().TLS.PeerCertificates[0].PublicKey.(ed25519.PublicKey)
	if theirs.Body["peer_id"] != peerID(key) {
		return fmt.Errorf("the node greets as %v, but its key is that of %s", theirs.Body["peer_id"], peerID(key))
	}
	if c.peer.ID < peerID(key) {
		_, err = stream.Write(Frame("Welcome", nil))
	} else {
		_, err = Read(stream)
	}
	return err
}

// Send opens a stream and writes bytes. It leaves the stream open.
func (c *Conn) Send(data []byte) (*quic.Stream, error) {
	stream, err := c.OpenStreamSync(c.Context())
	if err != nil {
		return nil, err
	}
	_ = stream.SetDeadline(time.Now().Add(testkit.Patience))
	_, _ = stream.Write(data) // A node may stop reading and still reply.
	return stream, nil
}

// Ask sends bytes on a new stream and returns the first frame of the reply.
func (c *Conn) Ask(data []byte) (Message, error) {
	stream, err := c.Send(data)
	if err != nil {
		return Message{}, err
	}
	defer stream.CancelRead(0)
	defer stream.Close()
	return Read(stream)
}

// Serve answers the node's streams in the background, Ping by itself.
func (c *Conn) Serve(answer func(request Message, reply io.Writer)) {
	go func() {
		for {
			stream, err := c.AcceptStream(c.Context())
			if err != nil {
				return
			}
			go func() {
				defer stream.Close()
				defer stream.CancelRead(0)
				if request, err := Read(stream); request.Type == "Ping" {
					_, _ = stream.Write(Frame("Pong", nil))
				} else if err == nil {
					answer(request, stream)
				}
			}()
		}
	}()
}

// Ended waits until the node closes the connection, and returns its code and phrase.
func (c *Conn) Ended() (code int, phrase string) {
	c.peer.t.Helper()
	select {
	case <-c.Context().Done():
	case <-time.After(testkit.Patience):
		c.peer.t.Fatal("the node keeps the connection open")
	}
	_, err := c.OpenStream()
	closed, ok := errors.AsType[*quic.ApplicationError](err)
	if !ok || !closed.Remote {
		c.peer.t.Fatalf("the connection ended otherwise: %v", err)
	}
	return int(closed.ErrorCode), closed.ErrorMessage
}
