package fetch

import (
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
)

const (
	lookupPause = 100 * time.Millisecond
	lookupEvery = 2 * time.Second
	// The wait before a peer is tried again doubles while that leads nowhere. It
	// stays short for a holder, whose gate may open at any moment.
	firstRetry     = 100 * time.Millisecond
	maxHolderRetry = time.Second
	firstProbe     = time.Second
	maxProbeRetry  = time.Minute
)

// roster is who could supply a download, and who does. All of it is by peer ID.
type roster struct {
	// holders is nil until discovery has first answered.
	holders map[string]contract.Holder
	sources map[string]*source
	history map[string]*history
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
	// invited means that it is fetching the same package, and hadOurs that it was
	// once a holder of it.
	invited, hadOurs bool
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
	if _, holds := r.holders[s.peer.ID]; errors.Is(trouble, errReplaced) {
		h.pause = restAfterReplace
	} else if holds || s.received > 0 {
		h.pause = min(max(2*h.pause, firstRetry), maxHolderRetry)
	} else {
		h.pause = min(max(2*h.pause, firstProbe), maxProbeRetry)
	}
	h.retryAt = now.Add(h.pause)
}

func (d *download) invite(peerID string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.roster.historyOf(peerID).invited = true
	d.nudge()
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
