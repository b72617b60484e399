package mesh

import (
	"context"
	"net/netip"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	maxNameLength = 64
	maxGreeting   = 8 << 10
)

// handshake runs on the dialler's first stream: the party's proofs, Hello and
// HelloAck, then Welcome from the node with the lower peer ID.
type handshake struct {
	mesh   *Mesh
	peer   *Peer
	stream Stream
}

func (h *handshake) run(ctx context.Context) (err error) {
	open := h.peer.conn.OpenStreamSync
	if h.peer.Inbound {
		open = h.peer.conn.AcceptStream
	}
	stream, err := open(ctx)
	if err != nil {
		return err
	}
	h.stream = quicStream{stream}
	defer func() {
		// After a failure, the end of the stream would overtake the reason for it.
		if err == nil {
			_ = h.stream.Close()
		}
	}()
	defer context.AfterFunc(ctx, h.stream.Abort)()

	// Clones must notice each other whatever their passphrases.
	own := h.peer.ID == h.mesh.ID()
	if h.mesh.secret != nil && !own {
		if err := h.proveParty(); err != nil {
			return err
		}
	}
	if err := h.greet(); err != nil {
		return err
	}
	if h.mesh.ID() < h.peer.ID {
		if err := h.mesh.admit(ctx, h.peer, true); err != nil {
			return err
		}
		return wire.Write(h.stream, wire.TypeWelcome, nil)
	}
	if err := h.expect(wire.TypeWelcome, nil); err != nil {
		return err
	}
	return h.mesh.admit(ctx, h.peer, false)
}

func (h *handshake) expect(kind string, body any) error {
	frame, err := wire.ReadAtMost(h.stream, maxGreeting)
	if err != nil {
		return err
	}
	if frame.Type != kind && (frame.Type == wire.TypePartyOffer || kind == wire.TypePartyOffer && frame.Type == wire.TypeHello) {
		return &Rejection{Reason: OtherParty}
	}
	return frame.As(kind, body)
}

func (h *handshake) greet() error {
	mine := h.mesh.hello()
	h.peer.toldName = mine.Name
	if h.peer.Inbound {
		if err := h.hear(wire.TypeHello); err != nil {
			return err
		}
		return wire.Write(h.stream, wire.TypeHelloAck, mine)
	}
	if err := wire.Write(h.stream, wire.TypeHello, mine); err != nil {
		return err
	}
	return h.hear(wire.TypeHelloAck)
}

func (h *handshake) hear(kind string) error {
	var hello wire.Hello
	err := h.expect(kind, &hello)
	name := wire.Plain(hello.Name, maxNameLength)
	listen, badAddress := netip.ParseAddrPort(hello.ListenAddr)
	switch {
	// This comes before err, because other fields may have changed their shape.
	case hello.ProtoVer != 0 && hello.ProtoVer != contract.ProtocolVersion:
		return &Rejection{Reason: OtherVersion, Name: name, ProtoVer: hello.ProtoVer}
	case err != nil:
		return err
	case hello.ProtoVer == 0 || hello.PeerID != h.peer.ID || hello.Instance == "" || badAddress != nil || listen.Port() == 0:
		return wire.Refuse(wire.Malformed, "the greeting lacks a field, or names another peer")
	case h.peer.Key.Equal(h.mesh.config.Identity.Public()):
		return &Rejection{Reason: sameKey, Instance: hello.Instance}
	}
	// Only the port is taken on trust: the IP is passed on to others, who dial it.
	h.peer.Address = netip.AddrPortFrom(h.peer.IP, listen.Port())
	h.peer.name, h.peer.instance, h.peer.features, h.peer.Library = name, hello.Instance, hello.Features, hello.Revision
	return nil
}

func (m *Mesh) hello() wire.Hello {
	m.mu.Lock()
	defer m.mu.Unlock()
	return wire.Hello{
		PeerID: m.config.Identity.PeerID, ProtoVer: contract.ProtocolVersion, ListenAddr: m.Addr().String(),
		Instance: m.instance, Name: m.name, Features: m.features, Revision: m.library,
	}
}
