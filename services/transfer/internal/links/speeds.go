package links

import (
	"context"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const speedInterval = 2 * time.Second

// ShareSpeeds tells this node's speeds to peers that ask, and asks every peer
// while this node has a public page, whose wall screen shows the room's total.
func (t *Table) ShareSpeeds(env service.Env) {
	gauge := &gauge{conn: env.Bus}
	t.network.Handle(wire.TypeWatchSpeeds, mesh.Limit(0.1, 4, gauge.serve))
	t.network.Attend(func(peer *mesh.Peer) {
		for peer.Context().Err() == nil {
			settings, changed := env.Settings.Current()
			ctx, stop := context.WithCancel(peer.Context())
			var watching sync.WaitGroup
			if settings.Public.Listen != "" {
				watching.Go(func() { t.watchSpeeds(ctx, peer) })
			}
			for was := settings.Public.Listen; settings.Public.Listen == was && ctx.Err() == nil; settings, changed = env.Settings.Current() {
				select {
				case <-ctx.Done():
				case <-changed:
				}
			}
			stop()
			watching.Wait()
		}
	})
}

func (t *Table) watchSpeeds(ctx context.Context, peer *mesh.Peer) {
	show := func(speeds contract.Speeds) { t.Update(peer, func(link *contract.Link) { link.Speeds = speeds }) }
	defer show(contract.Speeds{})
	// A peer that cannot tell counts as idle.
	_ = peer.Ask(ctx, wire.TypeWatchSpeeds, nil, func(stream mesh.Stream) error {
		for {
			var speeds contract.Speeds
			if err := wire.ExpectAtMost(stream, 1024, wire.TypeSpeeds, &speeds); err != nil {
				return err
			}
			// The bound keeps a sum over all peers from overflowing.
			show(contract.Speeds{UploadSpeed: min(max(speeds.UploadSpeed, 0), 1<<40), DownloadSpeed: min(max(speeds.DownloadSpeed, 0), 1<<40)})
			select {
			case <-ctx.Done():
			case <-time.After(speedInterval / 2):
			}
		}
	})
}

// gauge turns the traffic counters into speeds, once for all who ask.
type gauge struct {
	conn *bus.Conn

	mu      sync.Mutex
	at      time.Time
	traffic contract.Traffic
	speeds  contract.Speeds
}

func (g *gauge) serve(ctx context.Context, _ *mesh.Peer, _ wire.Frame, stream mesh.Stream) error {
	for told, round := (contract.Speeds{}), 1; ; round++ {
		// Only a write shows that the asker has stopped listening.
		if speeds := g.read(ctx); speeds != told || round%30 == 0 {
			_ = stream.SetWriteDeadline(time.Now().Add(time.Minute)) // A dead stream fails the write too.
			if err := wire.Write(stream, wire.TypeSpeeds, speeds); err != nil {
				return err
			}
			told = speeds
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(speedInterval):
		}
	}
}

func (g *gauge) read(ctx context.Context) contract.Speeds {
	g.mu.Lock()
	defer g.mu.Unlock()
	elapsed := time.Since(g.at)
	if elapsed < speedInterval {
		return g.speeds
	}
	traffic, err := contract.GetTraffic.Call(ctx, g.conn, bus.None{})
	if g.speeds = (contract.Speeds{}); err != nil {
		return g.speeds
	}
	if elapsed < 3*speedInterval {
		g.speeds.UploadSpeed = int64(float64(traffic.BytesSent-g.traffic.BytesSent) / elapsed.Seconds())
		g.speeds.DownloadSpeed = int64(float64(traffic.BytesReceived-g.traffic.BytesReceived) / elapsed.Seconds())
	}
	g.at, g.traffic = time.Now(), traffic
	return g.speeds
}
