package fetch

import (
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
)

const (
	lookupPause = 100 * time.Millisecond
	lookupEvery = 2 * time.Second
	// The wait before a peer is tried again doubles while that leads nowhere. It
	// stays short where a gate may open at any moment.
	firstRetry = 100 * time.Millisecond
	maxRetry   = time.Second
	// maxRelayRetry is for a player who may have given up.
	maxRelayRetry = 15 * time.Second
)

// roster is who could supply a download, and who does. All of it is by peer ID.
type roster struct {
	holders map[string]contract.Holder
	sources map[string]*source
	history map[string]*history
	// fellows fetch the same package, and relays are those of them to draw on.
	fellows, relays []string
	// replaced is when a source last had to make room, and starved since when none
	// has had anything to give.
	replaced, starved time.Time
}

// history is what a download remembers of a peer.
type history struct {
	name    string
	retryAt time.Time
	pause   time.Duration
	// trouble is why it last stopped being a source.
	trouble error
	// hadOurs means that it was once a holder of this very package.
	hadOurs bool
	// told is its connection that has heard of this download, and fellow the one
	// that said it has the same.
	told, fellow *mesh.Peer
	tellAt       time.Time
}

func newRoster() roster { return roster{sources: map[string]*source{}, history: map[string]*history{}} }

func (r *roster) historyOf(peerID string) *history {
	if r.history[peerID] == nil {
		r.history[peerID] = &history{}
	}
	return r.history[peerID]
}

func (h *history) banned() bool { return errors.Is(h.trouble, store.ErrCorrupt) }

// left records why a source ended, and when to try it again.
func (r *roster) left(s *source, trouble error, now time.Time) {
	delete(r.sources, s.peer.ID)
	h := r.historyOf(s.peer.ID)
	h.name, h.trouble = s.peer.Name(), trouble
	if s.received > 0 {
		h.pause = 0
	}
	switch {
	case errors.Is(trouble, errRetired):
		h.pause = 0
	case errors.Is(trouble, errReplaced) || errors.Is(trouble, errOtherFiles):
		h.pause = restAfterReplace
	case s.asRelay:
		h.pause = min(max(2*h.pause, firstRetry), maxRelayRetry)
		if _, holds := r.holders[s.peer.ID]; holds && h.pause == maxRelayRetry {
			// Its older copy may still have files to give.
			h.fellow, h.pause = nil, 0
		}
	default:
		h.pause = min(max(2*h.pause, firstRetry), maxRetry)
	}
	h.retryAt = now.Add(h.pause)
}

// followHolders asks discovery again whenever the LAN changes, and now and then.
func (d *download) followHolders() {
	for {
		offersChanged := d.offers.Changed()
		_, peersChanged := d.Network.Peers()
		sources, err := contract.FindSources.Call(d.ctx, d.Bus, contract.GameRef{ID: d.files.ID})
		// While discovery is away, its last word stands.
		if bus.CodeOf(err) != bus.Unavailable {
			d.setHolders(sources.Holders)
		}
		select {
		case <-d.ctx.Done():
			return
		case <-time.After(lookupPause):
		}
		select {
		case <-d.ctx.Done():
			return
		case <-offersChanged:
		case <-peersChanged:
		case <-time.After(lookupEvery):
		}
	}
}

func (d *download) setHolders(list []contract.Holder) {
	d.mu.Lock()
	defer d.mu.Unlock()
	holders := make(map[string]contract.Holder, len(list))
	for _, holder := range list {
		holders[holder.PeerID] = holder
		h := d.roster.historyOf(holder.PeerID)
		h.name, h.hadOurs = holder.Name, h.hadOurs || holder.ManifestHash == d.files.Hash
		if old, known := d.roster.holders[holder.PeerID]; !known || old.ManifestHash != holder.ManifestHash {
			h.retryAt, h.pause = time.Time{}, 0
		}
	}
	d.roster.holders = holders
	d.nudge()
}
