package fetch

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func relays(peer *mesh.Peer) bool {
	return peer.Has(chunkwire.FeatureRelay) && peer.Has(chunkwire.FeatureStreams)
}

// announce tells each connection once of this download, and learns whether the
// peer has the same. Whichever of two starts later thus introduces both. It needs d.mu.
func (d *download) announce(peer *mesh.Peer, h *history, now time.Time) {
	if h.told == peer || now.Before(h.tellAt) || !relays(peer) {
		return
	}
	h.told = peer
	d.workers.Go(func() {
		ctx, cancel := context.WithTimeout(d.ctx, answerTimeout)
		defer cancel()
		news := chunkwire.Fetching{GameID: d.files.ID, ManifestHash: d.files.Hash}
		err := peer.Ask(ctx, chunkwire.TypeFetching, news, func(stream mesh.Stream) error {
			return chunkwire.Expect(stream, chunkwire.TypeFetching, nil)
		})
		if code := wire.CodeOf(err); err == nil {
			d.addFellow(peer)
		} else if code == "" || code == wire.Busy {
			d.mu.Lock()
			defer d.mu.Unlock()
			h.told, h.tellAt = nil, time.Now().Add(answerTimeout)
		}
	})
}

func (m *Manager) hearFetching(_ context.Context, peer *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
	var news chunkwire.Fetching
	if err := frame.Decode(&news); err != nil {
		return err
	}
	d := m.download(news.GameID)
	if d == nil || d.files.Hash != news.ManifestHash || !m.Settings.Get().Transfer.Relay || !relays(peer) {
		return wire.Refuse(wire.NotFound, "it does not relay that package")
	}
	d.addFellow(peer)
	_ = stream.SetWriteDeadline(time.Now().Add(answerTimeout)) // A dead stream fails the write too.
	return wire.Write(stream, chunkwire.TypeFetching, news)
}

func (d *download) addFellow(peer *mesh.Peer) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if h := d.roster.historyOf(peer.ID); h.fellow != peer {
		h.fellow, h.retryAt, h.pause = peer, time.Time{}, 0
		d.nudge()
	}
}
