package book

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

const (
	fetchTimeout = 5 * time.Second
	// roundLength is how long a ranking is followed before it is made again.
	roundLength = time.Second
	firstRetry  = time.Second
	// An offer is asked about this often; then only when more peers make it.
	maxFailures = 6
	maxAnswers  = 2
)

// Pupil fetches the descriptions and covers of learnt games, one at a time.
type Pupil struct {
	Book   *Book
	Demand func() Demand
	Fetch  func(ctx context.Context, id string) (contract.Details, error)

	tries map[string]try
}

type try struct {
	failures, answers int
	peers             int
	next              time.Time
}

// Run works until ctx ends. offersChanged is as bus.Replica's Changed.
func (p *Pupil) Run(ctx context.Context, offersChanged func() <-chan struct{}) {
	p.tries = map[string]try{}
	for {
		offers, book := offersChanged(), p.Book.Changed()
		var due <-chan time.Time
		if next := p.round(ctx); !next.IsZero() {
			due = time.After(time.Until(next))
		}
		select {
		case <-ctx.Done():
			return
		case <-offers:
		case <-book:
		case <-due:
		}
	}
}

// round goes down the ranks: it fills games in while there is room, and strips
// those beyond it. It returns when the next round is due, if one is.
func (p *Pupil) round(ctx context.Context) (next time.Time) {
	demand, known, began := p.Demand(), p.Book.lessons(), time.Now()
	maps.DeleteFunc(p.tries, func(id string, _ try) bool { return demand.Offers[id].PeerCount == 0 })
	ids := slices.Collect(maps.Keys(known))
	demand.rank(ids, known)
	used := 0
	for _, id := range ids {
		bytes := known[id].Bytes
		switch offer, offered := demand.Offers[id]; {
		case ctx.Err() != nil || time.Since(began) > roundLength:
			return began
		case used >= p.Book.room.bytes && bytes > 0:
			bytes = p.Book.keepDetails(id, contract.Details{})
		case used < p.Book.room.bytes && offered && p.Book.lacksCover(id):
			if told, ok := p.ask(ctx, id, offer.PeerCount); ok {
				bytes = p.Book.keepDetails(id, told)
			}
			if due := p.tries[id].next; !due.IsZero() && p.Book.lacksCover(id) && (next.IsZero() || due.Before(next)) {
				next = due
			}
		}
		used += bytes
	}
	return next
}

// ask fetches a game's details if that is due, and reports whether it learnt any.
func (p *Pupil) ask(ctx context.Context, id string, peers int) (contract.Details, bool) {
	t, tried := p.tries[id]
	if !tried || peers > t.peers {
		t = try{peers: peers}
	} else if t.next.IsZero() || time.Now().Before(t.next) {
		return contract.Details{}, false
	}
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	told, err := p.Fetch(ctx, id)
	if err != nil {
		t.failures++
	} else {
		t.answers++ // One without a cover may be from a peer that is still learning itself.
	}
	if t.next = (time.Time{}); t.failures < maxFailures && t.answers < maxAnswers {
		t.next = time.Now().Add(firstRetry << (t.failures + 2*t.answers - 1))
	}
	p.tries[id] = t
	bare := len(told.Cover)+len(told.Description)+len(told.Genre)+len(told.Publisher) == 0 && told.Year == 0 && told.Players == 0
	return told, err == nil && !bare
}

// lacksCover is the sign that peers may know more of a game than this node.
func (b *Book) lacksCover(id string) bool {
	entry, _ := b.Entry(id)
	return entry.CoverHash == "" && entry.Origin != contract.FromAdd
}
