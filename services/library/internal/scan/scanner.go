// Package scan keeps the index true to the games folder. Every mode of scanning
// is made of one building block, a look at one game: walk, compare, reconcile,
// then show. Looks at one game never overlap, and those at others never wait for it.
package scan

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/pkg/volume"
	"github.com/lanspread/lanspread/services/library/internal/book"
	"github.com/lanspread/lanspread/services/library/internal/coalesce"
	"github.com/lanspread/lanspread/services/library/internal/disk"
	"github.com/lanspread/lanspread/services/library/internal/hashing"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/ledger"
	"github.com/lanspread/lanspread/services/library/internal/walk"
	"github.com/lanspread/lanspread/services/library/internal/watch"
)

// World is the disk and the clock as a Scanner meets them.
type World struct {
	Disk       disk.Disk
	NewWatcher func() (*fsnotify.Watcher, error)
	// Fallback parts the scans that make up for missed events.
	Fallback time.Duration
	// Patience is how long a disk may be silent before it counts as hung.
	Patience time.Duration
	// After an event a game is walked again after Echo, then at doubling intervals,
	// until it has not changed for Still.
	Echo, Still time.Duration
	// Rest is how long a changed package must lie before it is hashed again.
	Rest time.Duration
}

// Config is what a Scanner works with.
type Config struct {
	World
	Dir string
	// Volume is nil if the games folder is away; then nothing is scanned.
	Volume *volume.Volume
	// Network is true on a share, where a missing folder proves nothing.
	Network    bool
	Index      *index.Index
	Book       *book.Book
	Signatures *ledger.Signatures
	Bus        *bus.Conn
	Log        *slog.Logger
}

// Scanner serves one games folder for one life of its index.
type Scanner struct {
	Config
	// Hashing is paused by the Scanner during passes; the rest of its pace is the caller's.
	Hashing *hashing.Queue
	// Operations is installer's table.
	Operations *bus.Replica[contract.Operation]

	ctx           context.Context
	walker        *walk.Walker
	guard         stall.Guard
	looks         *coalesce.Group[request]
	echo          coalesce.Echo
	changed, lost chan struct{}
	// started is closed once Operations and watcher are set.
	started chan struct{}
	watcher *watch.Watcher

	mu       sync.Mutex
	games    map[string]*game
	unusable map[string]string
	// away says why the games folder is out of reach, and unlisted why it cannot be listed.
	away, unlisted error
	passes         int
	progress       contract.Progress
}

// game is what is known of an ID beyond its record in the index.
type game struct {
	// shown is its row in the table of games, if it has one.
	shown *contract.Game
	// folder is set while it has one, and outside while that is in no catalog.
	folder  string
	outside bool
	pin     *walk.Pin
	glance  string
	// Why its folder cannot be reached, a part cannot be walked, a file cannot be hashed.
	unreachable, unwalked, unhashed error
	// slips counts the times that hashing ended short of the same content.
	slips int
	// phase is that of its active operation. epoch rises when one begins or ends.
	phase contract.Phase
	epoch int
}

// New shows what the index holds, and counts as scanning until Run's first pass
// has ended. Nothing new is begun once ctx has ended.
func New(ctx context.Context, config Config, away error) *Scanner {
	s := &Scanner{
		Config: config, ctx: ctx, walker: walk.New(config.Disk), guard: stall.Guard{Patience: config.Patience},
		changed: make(chan struct{}, 1), lost: make(chan struct{}, 1), started: make(chan struct{}),
		games: map[string]*game{}, away: away,
	}
	s.looks = coalesce.New(ctx, s.look, request.merge)
	s.echo = coalesce.Echo{First: s.Echo, Still: s.Still, Call: func(id string) { s.looks.Ask(id, request{mode: strict}) }}
	s.Hashing = hashing.New(hashing.Config{Index: s.Index, Disk: s.Disk, Patience: s.Patience, Ended: s.hashingEnded, Changed: s.tell})
	s.beginPass(false)
	for id := range s.Index.Records() {
		s.show(id)
	}
	s.Operations = contract.Operations.Follow(s.Bus, s.operationsChanged)
	return s
}

// Run scans, watches and hashes until New's context ends.
func (s *Scanner) Run() {
	var running sync.WaitGroup
	running.Go(func() { s.Hashing.Run(s.ctx) })
	s.syncOperations(s.ctx)
	open := s.NewWatcher
	if s.Volume == nil {
		open = nil
	}
	s.watcher = watch.Start(s.Dir, open, watch.Listener{Changed: s.event, Lost: func() { signal(s.lost) }}, s.Log)
	close(s.started)
	s.keepTrue()
	s.echo.Stop()
	s.watcher.Close()
	s.looks.Wait()
	running.Wait()
}

// Changed signals that Games or Activity may have changed. It has one reader.
func (s *Scanner) Changed() <-chan struct{} { return s.changed }

func (s *Scanner) tell() { signal(s.changed) }

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// edit changes a game under the lock.
func (s *Scanner) edit(id string, change func(*game)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	g := s.games[id]
	if g == nil {
		g = &game{}
	}
	change(g)
	if s.games[id] = g; *g == (game{}) {
		delete(s.games, id)
	}
}

func (s *Scanner) get(id string) (copied game) {
	s.edit(id, func(g *game) { copied = *g })
	return copied
}

func (s *Scanner) event(id string, inPackage bool) {
	if s.held(id) {
		return
	}
	s.looks.Ask(id, request{mode: strict})
	if inPackage {
		s.echo.Stir(id)
	}
}
