// Package roster is the peer table: who is here, what each one's library holds,
// and whom the player trusts. It owns contract.Peers, Offers and TrustedKeys.
package roster

import (
	"context"
	"maps"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/identity"
	"github.com/lanspread/lanspread/pkg/libsync"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/discovery/internal/offers"
	"github.com/lanspread/lanspread/services/discovery/internal/trust"
)

const (
	// The libraries of absent peers are kept, so that a return costs only a delta.
	// Each weighs its games and a little more.
	maxAbsentWeight = 20_000
	absentOverhead  = 20
	// livenessCheck is how often transfer's silence is looked for.
	livenessCheck = 3 * time.Second
)

// Roster follows transfer's links.
type Roster struct {
	env         service.Env
	links       *bus.Replica[contract.Link]
	peersTable  *bus.Owner[contract.Peer]
	offersTable *bus.Owner[contract.Offer]
	keysTable   *bus.Owner[contract.TrustedKey]
	wake        chan struct{}
	pulls       sync.WaitGroup

	mu         sync.Mutex
	present    map[string]*peer
	absent     map[string]*peer
	index      *offers.Index
	organisers []trust.Organiser
	// lookingUntil is how long a game with no source may yet get one from a new peer.
	lookingUntil time.Time
	published    chan struct{}
}

type peer struct {
	id, fingerprint string
	link            contract.Link
	arrived         time.Time
	library         libsync.Copy
	// shown is whether the library is in the index.
	shown bool
	// A peer that rests after a pull still has its deltas applied.
	pulling, resting bool
	// ignored means that its library was over the budget during this connection.
	ignored bool
}

// New offers the tables and answers the methods.
func New(env service.Env, links *bus.Replica[contract.Link]) (*Roster, error) {
	organisers, err := trust.Load(env.State)
	if err != nil {
		return nil, err
	}
	r := &Roster{
		env: env, links: links, wake: make(chan struct{}, 1), published: make(chan struct{}),
		present: map[string]*peer{}, absent: map[string]*peer{}, index: offers.New(),
		peersTable: contract.Peers.Own(env.Bus, nil), offersTable: contract.Offers.Own(env.Bus, nil),
		keysTable: contract.TrustedKeys.Own(env.Bus, trustedRows(organisers)),
	}
	r.setOrganisers(organisers)
	r.Expect(true)
	contract.FindSources.Handle(env.Bus, r.findSources)
	contract.Trust.Handle(env.Bus, r.trust)
	return r, nil
}

// Run keeps the tables true until ctx ends.
func (r *Roster) Run(ctx context.Context) {
	defer r.pulls.Wait()
	for tick := pace.Tick(livenessCheck); ; {
		changed := r.links.Changed()
		_, renamed := r.env.Settings.Current()
		live := r.links.Live()
		if live {
			r.follow(ctx, r.links.Rows())
		} else {
			r.follow(ctx, nil)
		}
		for due := false; !due; {
			due = true
			select {
			case <-ctx.Done():
				return
			case <-changed:
			case <-renamed:
			case <-r.wake:
			case <-tick:
				due = live != r.links.Live()
			}
		}
	}
}

func (r *Roster) follow(ctx context.Context, links map[string]contract.Link) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for id, p := range r.present {
		if _, stays := links[id]; !stays {
			r.leave(p)
		}
	}
	for id, link := range links {
		p := r.arrive(id, link)
		if !p.pulling {
			r.catchUp(ctx, p)
		}
	}
	r.publish()
}

func (r *Roster) arrive(id string, link contract.Link) *peer {
	p := r.present[id]
	if p == nil {
		if p = r.absent[id]; p == nil {
			p = &peer{id: id, fingerprint: identity.Fingerprint(link.Key)}
		}
		delete(r.absent, id)
		r.present[id], p.arrived = p, time.Now()
	}
	if link.Session != p.link.Session {
		p.library.Reconnect()
		p.ignored = false
	}
	p.link = link
	return p
}

func (r *Roster) leave(p *peer) {
	delete(r.present, p.id)
	p.link = contract.Link{}
	r.hide(p)
	r.absent[p.id] = p
	weight := 0
	maps.DeleteFunc(r.absent, func(_ string, p *peer) bool {
		weight += len(p.library.Games) + absentOverhead
		return weight > maxAbsentWeight
	})
}
