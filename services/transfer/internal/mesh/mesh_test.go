package mesh

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func start(t *testing.T, config Config, prepare ...func(*Mesh)) *Mesh {
	t.Helper()
	var err error
	if config.Identity.Key == nil {
		if config.Identity, err = identity.Load(t.TempDir()); err != nil {
			t.Fatal(err)
		}
	}
	config.Listen, config.Log = "127.0.0.1:0", testkit.Logger(t)
	m, err := Listen(config)
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range prepare {
		step(m)
	}
	m.Start()
	t.Cleanup(m.Close)
	return m
}

func dial(t *testing.T, from, to *Mesh) *Peer {
	t.Helper()
	peer, err := from.Dial(t.Context(), to.Addr(), "")
	if err != nil {
		t.Fatal(err)
	}
	testkit.Eventually(t, "the other end has the peer", func() bool { return to.peerOr(from.ID()) != nil })
	return peer
}

func (m *Mesh) peerOr(id string) *Peer {
	peer, _ := m.Peer(id)
	return peer
}

func (d *door) connections() (count int) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, v := range d.visitors {
		count += v.connections
	}
	return count + d.handshakes
}

func TestOneConnectionWhenBothDialAtOnce(t *testing.T) {
	t.Parallel()
	for range 10 {
		a, b := start(t, Config{}), start(t, Config{})
		var dials sync.WaitGroup
		for range 3 {
			dials.Go(func() { _, _ = a.Dial(t.Context(), b.Addr(), "") })
			dials.Go(func() { _, _ = b.Dial(t.Context(), a.Addr(), "") })
		}
		dials.Wait()
		testkit.Eventually(t, "both keep the same one connection", func() bool {
			ab, ba := a.peerOr(b.ID()), b.peerOr(a.ID())
			return ab != nil && ba != nil && ab.Inbound != ba.Inbound && a.door.connections() == 1 && b.door.connections() == 1 && ab.answers(t.Context())
		})
		first := a.peerOr(b.ID())
		if again := dial(t, a, b); again != first {
			t.Error("another dial replaced a working connection")
		}
	}
}

func TestRestartedNodeReplacesItsDeadConnection(t *testing.T) {
	t.Parallel()
	one, other := start(t, Config{}), start(t, Config{})
	// Both orders of the two IDs are tried, since the lower one decides.
	for _, pair := range [][2]*Mesh{{one, other}, {other, one}} {
		stays, crashes := start(t, Config{Identity: pair[0].config.Identity}), start(t, Config{Identity: pair[1].config.Identity})
		old := dial(t, stays, crashes)
		_ = crashes.socket.Close()
		dial(t, start(t, Config{Identity: crashes.config.Identity}), stays)
		testkit.Eventually(t, "the new connection has taken over", func() bool {
			now := stays.peerOr(crashes.ID())
			return old.Context().Err() != nil && now != nil && now.answers(t.Context())
		})
	}
}

func TestOnlyTheLaterCloneGivesWay(t *testing.T) {
	t.Parallel()
	var earlier, later atomic.Int32
	a := start(t, Config{Party: "one", OnClone: func() { earlier.Add(1) }})
	b := start(t, Config{Identity: a.config.Identity, OnClone: func() { later.Add(1) }})
	for _, pair := range [][2]*Mesh{{a, a}, {b, b}, {a, b}, {b, a}} {
		_, err := pair[0].Dial(t.Context(), pair[1].Addr(), "")
		if rejection, ok := errors.AsType[*Rejection](err); !ok || rejection.Reason != sameKey {
			t.Fatalf("got %v", err)
		}
	}
	testkit.Eventually(t, "the later one is told from both directions", func() bool { return later.Load() >= 2 })
	if earlier.Load() != 0 || later.Load() != 2 {
		t.Errorf("the earlier was told %d times and the later %d", earlier.Load(), later.Load())
	}
}

func TestDialRefusesAnotherNode(t *testing.T) {
	t.Parallel()
	a, b := start(t, Config{}), start(t, Config{})
	if _, err := a.Dial(t.Context(), b.Addr(), start(t, Config{}).ID()); err == nil || b.peerOr(a.ID()) != nil {
		t.Error("it connected")
	}
}

func TestPingsComeOnlyAfterALongSilence(t *testing.T) {
	t.Parallel()
	a, b := start(t, Config{}), start(t, Config{})
	began, peer := time.Now(), dial(t, a, b)
	sent := func() uint64 { return peer.conn.ConnectionStats().PacketsSent }
	// The last acknowledgements and the search for the path's packet size must end first.
	testkit.Eventually(t, "the connection is silent for two seconds", func() bool {
		before := sent()
		time.Sleep(2 * time.Second)
		return sent() == before
	})
	before := sent()
	testkit.Eventually(t, "the idle connection is pinged", func() bool { return sent() > before })
	if idle := time.Since(began); idle < 15*time.Second {
		t.Errorf("it was pinged within %v", idle)
	}
}

func TestAbortedStreamsDoNotPileUpHandlers(t *testing.T) {
	t.Parallel()
	var running atomic.Int32
	a, b := start(t, Config{}), start(t, Config{}, func(m *Mesh) {
		m.Handle("Hang", func(ctx context.Context, _ *Peer, _ wire.Frame, stream Stream) error {
			running.Add(1)
			_ = wire.Write(stream, wire.TypePong, nil)
			<-ctx.Done()
			return nil
		})
	})
	peer := dial(t, a, b)
	for i := range maxStreams + 1 {
		patience := testkit.Patience
		if i == maxStreams {
			patience = 300 * time.Millisecond
		}
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		_ = peer.Ask(ctx, "Hang", nil, func(stream Stream) error { return wire.ExpectAtMost(stream, wire.MaxRequest, wire.TypePong, nil) })
		cancel()
	}
	if running.Load() != maxStreams {
		t.Errorf("%d handlers run for one peer", running.Load())
	}
	if !dial(t, start(t, Config{}), b).answers(t.Context()) {
		t.Error("another peer is not answered")
	}
}
