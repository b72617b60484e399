// Package book is the catalog as the node sees it: the ETI catalog, the games that
// were added or downloaded here, and what peers have told. What is local always wins.
package book

import (
	"cmp"
	"encoding/json"
	"log/slog"
	"sync"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/catalog"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

// Book is safe for concurrent use.
type Book struct {
	log  *slog.Logger
	room room
	sets struct{ local, covers, learnt, learntCovers index.Set }
	// teaching is held by whoever changes what was learnt, in memory and in the index.
	teaching sync.Mutex
	// loading is held while the ETI catalog is read.
	loading sync.Mutex

	mu           sync.Mutex
	changed      chan struct{}
	fromPeers    bool
	local        map[string]contract.Entry
	covers       map[string]string
	pins         map[string]pin
	learnt       map[string]lesson
	games, cover source
}

type pin struct {
	title string
	added bool
}

// Open returns the book as the index last had it.
func Open(x *index.Index, fromPeers bool, log *slog.Logger) (*Book, error) {
	b := &Book{log: log, room: room{catalog.MaxGames, 64 << 20}, changed: make(chan struct{}), fromPeers: fromPeers, pins: map[string]pin{}}
	b.sets.local, b.sets.covers = x.Set("catalog"), x.Set("covers")
	b.sets.learnt, b.sets.learntCovers = x.Set("learnt"), x.Set("learnt covers")
	for id, record := range x.Records() {
		b.SetPin(id, record.Pin)
	}
	err := b.readLocal()
	if err == nil {
		b.learnt, _, err = decodeBriefs[lesson](b.sets.learnt)
	}
	return b, err
}

func decodeBriefs[Brief any](set index.Set) (map[string]Brief, string, error) {
	texts, source, err := set.Briefs()
	briefs := make(map[string]Brief, len(texts))
	for id, text := range texts {
		var brief Brief
		if json.Unmarshal([]byte(text), &brief) != nil {
			source = "" // Has the source read again.
			continue
		}
		briefs[id] = brief
	}
	return briefs, source, err
}

func encode(v any) []byte {
	text, _ := json.Marshal(v) // Plain data always encodes.
	return text
}

// Changed returns a channel that the next change closes. Take it before reading.
func (b *Book) Changed() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.changed
}

// change runs edit under the lock, and tells of it if edit reports a difference.
func (b *Book) change(edit func() bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if edit() {
		close(b.changed)
		b.changed = make(chan struct{})
	}
}

// SetFromPeers shows or hides everything that came from peers.
func (b *Book) SetFromPeers(on bool) {
	b.change(func() bool {
		was := b.fromPeers
		b.fromPeers = on
		return was != on
	})
}

// SetPin notes the pinned manifest in a game's folder, or that there is none.
func (b *Book) SetPin(id string, found *walk.Pin) {
	b.change(func() bool {
		was := b.pins[id]
		if delete(b.pins, id); found.Usable() {
			b.pins[id] = pin{catalog.Title(id, found.Title), found.Added}
		}
		return was != b.pins[id]
	})
}

// Admits reports whether a game with this pin, which may be nil, is in the book.
func (b *Book) Admits(id string, found *walk.Pin) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	_, local := b.local[id]
	_, learnt := b.learnt[id]
	return local || found.Usable() && found.Added || b.fromPeers && (learnt || found.Usable())
}

// Entry returns one game.
func (b *Book) Entry(id string) (contract.Entry, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.entry(id)
}

// Entries returns all games.
func (b *Book) Entries() map[string]contract.Entry {
	b.mu.Lock()
	defer b.mu.Unlock()
	entries := make(map[string]contract.Entry, len(b.local))
	add := func(id string) {
		if entry, ok := b.entry(id); ok {
			entries[id] = entry
		}
	}
	for id := range b.local {
		add(id)
	}
	for id := range b.pins {
		add(id)
	}
	for id := range b.learnt {
		add(id)
	}
	return entries
}

func (b *Book) entry(id string) (contract.Entry, bool) {
	entry, local := b.local[id]
	pin, pinned := b.pins[id]
	lesson, learnt := b.learnt[id]
	if !b.fromPeers {
		lesson.Entry, learnt, pinned = contract.Entry{}, false, pin.added
	}
	switch {
	case pin.added:
		entry.Title, entry.Origin = pin.title, contract.FromAdd
	case !local:
		// A game that is here keeps the title that it came with.
		entry = lesson.Entry
		entry.Title, entry.Origin = cmp.Or(pin.title, entry.Title), contract.FromPeer
	}
	entry.ID, entry.CoverHash = id, cmp.Or(b.covers[id], lesson.CoverHash)
	return entry, local || pinned || learnt
}

// Details returns one game in full.
func (b *Book) Details(id string) (details contract.Details, known bool, err error) {
	b.mu.Lock()
	details.Entry, known = b.entry(id)
	texts, covers := b.sets.local, b.sets.covers
	if details.Origin == contract.FromPeer {
		texts = b.sets.learnt
	}
	if b.covers[id] == "" {
		covers = b.sets.learntCovers
	}
	b.mu.Unlock()
	if !known {
		return contract.Details{}, false, nil
	}
	text, err := texts.Bulk(id)
	_ = json.Unmarshal(text, &details.Description) // Most games have none.
	if err == nil && details.CoverHash != "" {
		details.Cover, err = covers.Bulk(id)
	}
	return details, true, err
}
