package roster

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/libsync"
)

const (
	pullPatience = time.Minute
	// After a pull, its peer is left alone for several times as long as it took, so
	// one that keeps changing a huge library costs a bounded share of this node.
	restFactor   = 4
	shortestRest = 200 * time.Millisecond
	longestRest  = 30 * time.Second
	failureRest  = 2 * time.Second
)

func (r *Roster) catchUp(ctx context.Context, p *peer) {
	changed, behind := p.library.Hear(p.link.Library, p.link.Delta)
	r.show(p, changed)
	if behind && !p.ignored && r.mayPull(p) {
		p.pulling = true
		link, known := p.link, p.library.Revision
		r.pulls.Go(func() { r.pull(ctx, p, link, known) })
	}
}

func (r *Roster) pull(ctx context.Context, p *peer, link contract.Link, known contract.Revision) {
	began := time.Now()
	call, cancel := context.WithTimeout(ctx, pullPatience)
	defer cancel()
	update, err := contract.PullLibrary.Call(call, r.env.Bus, contract.PullRequest{PeerID: p.id, Known: known})

	r.mu.Lock()
	if err == nil && p.link.Session == link.Session {
		// A reply that does not fit leaves the copy behind, and so brings another pull.
		changed, _ := p.library.Take(link.Library, update)
		r.show(p, changed)
	}
	p.pulling, p.resting = false, true
	r.publish()
	r.nudge()
	r.mu.Unlock()

	rest := min(max(restFactor*time.Since(began), shortestRest), longestRest)
	if err != nil {
		r.env.Log.Debug("cannot read a peer's library", "peer", p.id, "error", err)
		rest = max(rest, failureRest)
	}
	r.rest(ctx, p, rest)
}

// rest keeps a peer from being pulled from again for a while.
func (r *Roster) rest(ctx context.Context, p *peer, rest time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(rest):
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	p.resting = false
	r.nudge()
}

func (r *Roster) nudge() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// show brings the index up to date with a peer's library. A library stays shown
// while a new connection's is fetched, but not while the peer has none to fetch.
func (r *Roster) show(p *peer, changed []string) {
	switch {
	case p.link.Library == contract.Revision{}:
		r.hide(p)
		return
	case !p.shown && !p.library.Confirmed():
		return
	case (!p.shown || len(changed) > 0) && r.overBudget(p):
		r.env.Log.Warn("a peer's library is ignored: the peers at its address offer too many games", "peer", p.id, "limit", libsync.MaxGames)
		for _, id := range changed {
			r.index.Set(p.id, id, contract.Summary{})
		}
		r.hide(p)
		p.library, p.ignored = libsync.Copy{}, true
		return
	case !p.shown:
		p.shown, changed = true, slices.Collect(maps.Keys(p.library.Games))
	}
	for _, id := range changed {
		r.index.Set(p.id, id, p.library.Games[id])
	}
}

func (r *Roster) hide(p *peer) {
	if p.shown {
		p.shown = false
		for id := range p.library.Games {
			r.index.Set(p.id, id, contract.Summary{})
		}
	}
}
