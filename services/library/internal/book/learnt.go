package book

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/library/internal/catalog"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

// room bounds what peers tell. It is apart from the local entries, so it can never
// crowd one out.
type room struct{ games, bytes int }

// lesson is what peers have told of one game.
type lesson struct {
	contract.Entry
	// Bytes is the room that its description and cover take.
	Bytes int `json:"bytes,omitempty"`
}

// Demand says which games matter most when room runs out.
type Demand struct {
	Offers map[string]contract.Offer
	// Here holds the games that are on this disk or on their way.
	Here map[string]bool
}

// rank puts games that are here first, then those that most peers offer. Among
// equals, one that was known before stays ahead.
func (d Demand) rank(ids []string, known map[string]lesson) {
	weight := make(map[string]int, len(ids))
	for _, id := range ids {
		if offer, offered := d.Offers[id]; offered {
			weight[id] = 2 + 2*offer.PeerCount
		}
		if _, ok := known[id]; ok {
			weight[id]++
		}
		if d.Here[id] {
			weight[id] = 1 << 30
		}
	}
	slices.SortFunc(ids, func(a, b string) int { return cmp.Or(weight[b]-weight[a], cmp.Compare(a, b)) })
}

// lessons returns a copy of what was learnt, or nil while peers are not listened to.
func (b *Book) lessons() map[string]lesson {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.fromPeers {
		return nil
	}
	return maps.Clone(b.learnt)
}

// Learn enters the titles of offered games.
func (b *Book) Learn(demand Demand) {
	b.teaching.Lock()
	defer b.teaching.Unlock()
	known := b.lessons()
	if known == nil {
		return
	}
	news := map[string]lesson{}
	ids := slices.Collect(maps.Keys(known))
	for id, offer := range demand.Offers {
		l, had := known[id]
		if title := catalog.Title(id, offer.Title); title != l.Title && gamedir.CheckID(id) == nil {
			l.ID, l.Title = id, title
			if news[id] = l; !had {
				ids = append(ids, id)
			}
		}
	}
	var put, dropped []index.Item
	if len(ids) > b.room.games {
		demand.rank(ids, known)
		for _, id := range ids[b.room.games:] {
			delete(news, id)
			if _, had := known[id]; had {
				dropped = append(dropped, index.Item{ID: id})
			}
		}
	}
	b.change(func() bool {
		for id, l := range news {
			b.learnt[id], put = l, append(put, index.Item{ID: id, Brief: string(encode(l))})
		}
		for _, item := range dropped {
			delete(b.learnt, item.ID)
		}
		return len(put)+len(dropped) > 0
	})
	b.noteStored(errors.Join(b.sets.learnt.Put(put...), b.sets.learnt.Delete(dropped...), b.sets.learntCovers.Delete(dropped...)))
}

// keepDetails replaces all that is known of a learnt game but its title, and
// returns the room that it now takes.
func (b *Book) keepDetails(id string, told contract.Details) int {
	b.teaching.Lock()
	defer b.teaching.Unlock()
	b.mu.Lock()
	old, known := b.learnt[id]
	b.mu.Unlock()
	if !known {
		return 0
	}
	told.ID, told.Title, told.Origin = id, old.Title, ""
	told = catalog.Clean(told)
	l := lesson{told.Entry, len(told.Cover)}
	for _, text := range told.Description {
		l.Bytes += len(text)
	}
	err := b.sets.learntCovers.Put(index.Item{ID: id, Bulk: append([]byte{}, told.Cover...)})
	if err == nil {
		err = b.sets.learnt.Put(index.Item{ID: id, Brief: string(encode(l)), Bulk: encode(told.Description)})
	}
	if b.noteStored(err); err != nil {
		return old.Bytes
	}
	b.change(func() bool {
		b.learnt[id] = l
		return true
	})
	return l.Bytes
}

func (b *Book) noteStored(err error) {
	if err != nil && !errors.Is(err, index.ErrClosed) {
		b.log.Warn("cannot store what peers told of their games", "error", err)
	}
}
