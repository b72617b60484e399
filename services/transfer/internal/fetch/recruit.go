package fetch

import (
	"errors"
	"math/rand/v2"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
)

const (
	// maxHolders is how many finished copies are drawn on at once. With more on
	// the LAN, the slowest gives way to another every replaceEvery.
	maxHolders       = 12
	replaceEvery     = 3 * time.Second
	restAfterReplace = 30 * time.Second
)

var errReplaced = errors.New("it made room for another source")

// recruit starts on the peers that are worth a try now. It needs d.mu.
func (d *download) recruit(now time.Time) {
	if d.ctx.Err() != nil || d.roster.holders == nil {
		return
	}
	var holders, relays []*source
	for _, s := range d.roster.sources {
		if s.isHolder {
			holders = append(holders, s)
		} else {
			relays = append(relays, s)
		}
	}
	equal, other, invited, strangers := d.candidates(now)
	d.enlist(holders, append(equal, other...), maxHolders-len(holders), now)
	d.enlist(relays, invited, schedule.MaxRelays-len(relays), now)

	// Relays that have had nothing to give for a while do not end the search.
	lively := 0
	for _, s := range relays {
		if now.Sub(s.lastUseful) < replaceEvery {
			lively++
		}
	}
	if sought := schedule.SoughtRelays - lively; sought > 0 && len(invited) == 0 {
		d.enlist(relays, strangers, min(sought, schedule.MaxRelays-len(relays)), now)
	}
}

// candidates come in random order, so that a room spreads over its holders.
func (d *download) candidates(now time.Time) (equal, other, invited, strangers []*mesh.Peer) {
	relay := d.Settings.Get().Transfer.Relay
	peers, _ := d.Network.Peers()
	rand.Shuffle(len(peers), func(i, j int) { peers[i], peers[j] = peers[j], peers[i] })
	for _, peer := range peers {
		h := d.roster.historyOf(peer.ID)
		holder, holds := d.roster.holders[peer.ID]
		relays := relay && peer.Has(chunkwire.FeatureRelay) && peer.Has(chunkwire.FeatureStreams)
		switch {
		case d.roster.sources[peer.ID] != nil || h.banned():
		case relays && h.invited && !errors.Is(h.trouble, errReplaced):
			invited = append(invited, peer)
		case now.Before(h.retryAt):
		case holds && holder.ManifestHash == d.files.Hash:
			equal = append(equal, peer)
		case holds:
			other = append(other, peer)
		case relays:
			strangers = append(strangers, peer)
		}
	}
	return equal, other, invited, strangers
}

// enlist starts on as many candidates as there is room for. With no room, the
// slowest of the current sources now and then makes some.
func (d *download) enlist(current []*source, candidates []*mesh.Peer, room int, now time.Time) {
	for _, peer := range candidates[:min(max(room, 0), len(candidates))] {
		d.startSource(peer, now)
	}
	if room > 0 || len(candidates) == 0 || now.Sub(d.roster.replaced) < replaceEvery {
		return
	}
	var slowest *source
	for _, s := range current {
		if now.Sub(s.began) >= replaceEvery && (slowest == nil || s.speed(now) < slowest.speed(now)) {
			slowest = s
		}
	}
	if slowest != nil {
		d.roster.replaced = now
		slowest.stop(errReplaced)
	}
}
