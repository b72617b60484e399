package serve

import (
	"context"
	"sync"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/transfer/internal/folder"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// maxClaims bounds the requests of one peer that are served at once.
const maxClaims = 32

// guest is what the claims of one peer share.
type guest struct {
	claims int
	// turn is held while waiting for the upload limit, so that more streams buy no larger share.
	turn chan struct{}
	// manifest is held while a manifest is sent.
	manifest chan struct{}
}

// claim is one stream's hold on a game. It exists before the gate is asked, so a
// Release also reaches a grant that is still on its way.
type claim struct {
	server *Server
	game   string
	relay  bool
	peer   *mesh.Peer
	guest  *guest
	stream mesh.Stream
	ctx    context.Context
	cancel context.CancelFunc
	unhook func() bool

	// mu is held across disk reads, and never while waiting on the peer.
	mu     sync.Mutex
	cursor folder.Cursor
}

func (s *Server) claim(ctx context.Context, peer *mesh.Peer, stream mesh.Stream, game string, relay bool) (*claim, error) {
	if err := gamedir.CheckID(game); err != nil {
		return nil, wire.Refuse(wire.Malformed, "%v", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	g := s.guests[peer.ID]
	if g == nil {
		g = &guest{turn: make(chan struct{}, 1), manifest: make(chan struct{}, 1)}
		s.guests[peer.ID] = g
	}
	if g.claims >= maxClaims {
		return nil, wire.Refuse(wire.Busy, "a peer may have %d requests under way", maxClaims)
	}
	g.claims++
	c := &claim{server: s, game: game, relay: relay, peer: peer, guest: g, stream: stream}
	c.ctx, c.cancel = context.WithCancel(ctx)
	c.unhook = context.AfterFunc(c.ctx, stream.Abort)
	s.claims[c] = true
	return c, nil
}

// end leaves the stream to its handler, unless the claim was cancelled.
func (c *claim) end() {
	if c.ctx.Err() == nil {
		c.unhook()
	}
	c.cancel()
	c.closeFiles()
	s := c.server
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.claims, c)
	if c.guest.claims--; c.guest.claims == 0 {
		delete(s.guests, c.peer.ID)
	}
}

func (c *claim) closeFiles() {
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.cursor.Close() // They were only read.
}

// Release cancels a game's streams and closes its files, waiting on no peer. With
// keepRelays, relay streams go on, and open again what Relayed still allows.
func (s *Server) Release(id string, keepRelays bool) {
	var held []*claim
	s.mu.Lock()
	for c := range s.claims {
		if c.game == id {
			held = append(held, c)
		}
	}
	s.mu.Unlock()
	for _, c := range held {
		if !keepRelays || !c.relay {
			c.cancel()
			c.stream.Abort()
		}
	}
	for _, c := range held {
		c.closeFiles()
	}
	s.packages.forget(id)
}
