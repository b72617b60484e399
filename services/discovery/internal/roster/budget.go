package roster

import (
	"iter"

	"github.com/lanspread/lanspread/pkg/libsync"
)

// Keys cost nothing, so the peers at one IP address share the limits of one library.

// housemates yields p and the other peers at its address. Those on this PC stand alone.
func (r *Roster) housemates(p *peer) iter.Seq[*peer] {
	return func(yield func(*peer) bool) {
		ip := p.link.Address.Addr()
		if ip.IsLoopback() {
			yield(p)
			return
		}
		for _, other := range r.present {
			if other.link.Address.Addr() == ip && !yield(other) {
				return
			}
		}
	}
}

func (r *Roster) mayPull(p *peer) bool {
	for mate := range r.housemates(p) {
		if mate.pulling {
			return false
		}
	}
	return !p.resting
}

func (r *Roster) overBudget(p *peer) bool {
	games := 0
	for mate := range r.housemates(p) {
		games += len(mate.library.Games)
	}
	return games > libsync.MaxGames
}
