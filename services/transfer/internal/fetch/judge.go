package fetch

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
)

const (
	// waitingAfter keeps a moment between two sources from showing as a wait.
	waitingAfter = time.Second
	// failAfter gives discovery time to name another source before a download fails.
	failAfter = lookupEvery + time.Second
)

// judge says how the download stands, and ends one that waiting cannot help. It needs d.mu.
func (d *download) judge(now time.Time) (state contract.FetchState, reason string) {
	for _, s := range d.roster.sources {
		if s.plan != nil && s.plan.Silence(now) <= schedule.StallAfter && d.plan.Useful(s.plan) {
			d.roster.starved = time.Time{}
			return contract.FetchRunning, ""
		}
	}
	if d.roster.starved.IsZero() {
		d.roster.starved = now
	}
	starved := now.Sub(d.roster.starved)
	if starved < waitingAfter {
		return contract.FetchRunning, ""
	}
	reason, hopeless := d.explain(now)
	if hopeless != nil && starved > failAfter {
		d.end(hopeless)
	}
	return contract.FetchWaiting, reason
}

// explain says why no source gives anything. It is hopeless when a source has
// spoilt or changed the package, and no other that could help is in sight.
func (d *download) explain(now time.Time) (reason string, hopeless error) {
	var hope string
	for _, peerID := range slices.Sorted(maps.Keys(d.roster.history)) {
		h, s := d.roster.history[peerID], d.roster.sources[peerID]
		holder, holds := d.roster.holders[peerID]
		switch {
		case h.banned():
			hopeless = fmt.Errorf("%s sent wrong data for %s, and no other peer has what is missing", h.name, d.files.ID)
		case s != nil && s.plan != nil && s.plan.Silence(now) > schedule.StallAfter:
			hope = fmt.Sprintf("%s has stopped sending", s.peer.Name())
		case !holds:
		case holder.ManifestHash == "":
			hope = fmt.Sprintf("%s is still hashing %s", h.name, d.files.ID)
		case holder.ManifestHash == d.files.Hash && h.trouble != nil:
			hope = fmt.Sprintf("waiting for %s: %v", h.name, h.trouble)
		case holder.ManifestHash == d.files.Hash:
			hope = "waiting for " + h.name
		case h.hadOurs:
			hopeless = fmt.Errorf("the package of %s changed at %s during the download; ask again to get the new one", d.files.ID, h.name)
		}
	}
	switch {
	case hope != "":
		return hope, nil
	case hopeless != nil:
		return hopeless.Error(), hopeless
	case len(d.roster.holders) > 0:
		return fmt.Sprintf("waiting for a peer with this copy of %s; those here have another", d.files.ID), nil
	}
	return fmt.Sprintf("waiting for a peer that has %s", d.files.ID), nil
}
