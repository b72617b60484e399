// Package listing publishes library's tables and the snapshot that peers get.
package listing

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/book"
	"github.com/lanspread/lanspread/services/library/internal/ledger"
)

const (
	// pause follows each publication, so that changes in a rush share a revision.
	pause = 50 * time.Millisecond
	// progressEvery is how often an activity's progress is told.
	progressEvery = 250 * time.Millisecond
)

// Sources is what a Listing shows.
type Sources struct {
	Book    *book.Book
	Counter *ledger.Counter
	// Games returns the games on this disk, without titles, in a map of the caller's own.
	Games    func() map[string]contract.Game
	Activity func() (contract.Activity, contract.Progress)
	// Changed signals that Games or Activity may have changed.
	Changed <-chan struct{}
}

// Listing owns the tables.
type Listing struct {
	Sources
	shared atomic.Pointer[contract.Snapshot]

	mu          sync.Mutex
	closed      bool
	entries     map[string]contract.Entry
	bookChanged <-chan struct{}
	catalog     table[contract.Entry]
	games       table[contract.Game]
	state       table[contract.LibraryStatus]
}

// table first appears with its rows, so that followers never see it empty by mistake.
type table[Row any] struct {
	bus.Table[Row]
	conn  *bus.Conn
	owner *bus.Owner[Row]
}

func (t *table[Row]) show(rows map[string]Row) {
	if t.owner == nil {
		t.owner = t.Own(t.conn, rows)
	} else {
		t.owner.Replace(rows)
	}
}

// New offers the tables with what the sources say now.
func New(conn *bus.Conn, sources Sources) *Listing {
	l := &Listing{
		Sources: sources,
		catalog: table[contract.Entry]{Table: contract.Catalog, conn: conn},
		games:   table[contract.Game]{Table: contract.Games, conn: conn},
		state:   table[contract.LibraryStatus]{Table: contract.LibraryState, conn: conn},
	}
	// Followers ask as soon as they see the first revision, so the answer is there before.
	first := make(chan struct{})
	defer close(first)
	contract.GetShared.Handle(conn, func(context.Context, bus.None) (contract.Snapshot, error) {
		<-first
		return *l.shared.Load(), nil
	})
	l.Publish()
	return l
}

// Run publishes changes until ctx ends.
func (l *Listing) Run(ctx context.Context) {
	for {
		bookChanged := l.Book.Changed()
		var progress <-chan time.Time
		if l.Publish() != contract.Idle {
			progress = time.After(progressEvery)
		}
		time.Sleep(pause)
		select {
		case <-ctx.Done():
			return
		case <-l.Changed:
		case <-bookChanged:
		case <-progress:
		}
	}
}

// Publish returns once the tables show what the sources said when it was called.
func (l *Listing) Publish() contract.Activity {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed {
		return contract.Idle
	}
	// In this order, an idle library has shown all that it did, and a game has its entry.
	activity, progress := l.Activity()
	games := l.Games()
	if changed := l.Book.Changed(); changed != l.bookChanged {
		l.bookChanged, l.entries = changed, l.Book.Entries()
		l.catalog.show(l.entries)
	}
	summaries := make([]contract.Summary, 0, len(games))
	for _, id := range slices.Sorted(maps.Keys(games)) {
		game := games[id]
		entry, known := l.entries[id]
		if !known {
			delete(games, id)
			continue
		}
		game.Title = entry.Title
		games[id], summaries = game, append(summaries, game.Summary)
	}
	// Whoever sees a game in the table finds it in the snapshot too.
	revision := l.Counter.Of(digest(summaries))
	l.shared.Store(&contract.Snapshot{Revision: revision, Games: summaries})
	l.games.show(games)
	l.state.show(map[string]contract.LibraryStatus{contract.Sole: {Revision: revision, Activity: activity, Progress: progress}})
	return activity
}

// Close ends all publishing.
func (l *Listing) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
}

func digest(summaries []contract.Summary) string {
	hasher := sha256.New()
	_ = json.NewEncoder(hasher).Encode(summaries) // Plain data always encodes.
	return hex.EncodeToString(hasher.Sum(nil)[:16])
}
