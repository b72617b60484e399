package fetch

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
)

const (
	// maxHolders is how many finished copies are drawn on at once. With more on
	// the LAN, the slowest gives way to another every replaceEvery.
	maxHolders       = 8
	replaceEvery     = 2 * time.Second
	restAfterReplace = 30 * time.Second
)

var errReplaced = errors.New("it made room for another source")

// recruit starts on the peers that are worth a try now. It needs d.mu.
func (d *download) recruit(now time.Time) {
	if d.ctx.Err() != nil {
		return
	}
	peers, _ := d.Network.Peers()
	// A random order spreads a room over its holders.
	rand.Shuffle(len(peers), func(i, j int) { peers[i], peers[j] = peers[j], peers[i] })
	relay := d.Settings.Get().Transfer.Relay
	var equal, other []*mesh.Peer
	var fellows []string
	for _, peer := range peers {
		h, active := d.roster.historyOf(peer.ID), d.roster.sources[peer.ID] != nil
		if relay {
			d.announce(peer, h, now)
		}
		_, holds := d.roster.holders[peer.ID]
		switch {
		case h.banned() || !active && now.Before(h.retryAt):
		case d.holdsOurs(peer.ID):
			equal = append(equal, peer)
		case relay && h.fellow == peer:
			fellows = append(fellows, peer.ID)
		case holds:
			other = append(other, peer)
		}
	}
	d.recruitHolders(append(equal, other...), now)
	d.recruitRelays(fellows, now)
}

func (d *download) holdsOurs(peerID string) bool {
	return d.roster.holders[peerID].ManifestHash == d.files.Hash
}

func (d *download) recruitHolders(candidates []*mesh.Peer, now time.Time) {
	var slowest *source
	room := maxHolders
	for id, s := range d.roster.sources {
		if s.asRelay = s.asRelay && !d.holdsOurs(id); s.asRelay {
			continue
		}
		s.retiring = false
		if room--; now.Sub(s.began) >= replaceEvery && (slowest == nil || s.speed(now) < slowest.speed(now)) {
			slowest = s
		}
	}
	for _, peer := range candidates {
		switch {
		case d.roster.sources[peer.ID] != nil:
		case room > 0:
			room--
			d.startSource(peer, false, now)
		case slowest != nil && now.Sub(d.roster.replaced) >= replaceEvery:
			d.roster.replaced = now
			slowest.stop(errReplaced)
		}
	}
}

func (d *download) recruitRelays(fellows []string, now time.Time) {
	if slices.Sort(fellows); !slices.Equal(fellows, d.roster.fellows) {
		d.roster.fellows, d.roster.relays = fellows, schedule.Relays(d.PeerID, fellows)
	}
	for id, s := range d.roster.sources {
		s.retiring = s.asRelay && !slices.Contains(d.roster.relays, id)
	}
	for _, id := range d.roster.relays {
		if d.roster.sources[id] == nil {
			d.startSource(d.roster.history[id].fellow, true, now)
		}
	}
}
