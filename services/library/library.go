// Package library is the service that knows which games exist and which are on
// this disk. It never changes a game's folder.
package library

import (
	"context"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/pkg/volume"
	"github.com/lanspread/lanspread/services/library/internal/book"
	"github.com/lanspread/lanspread/services/library/internal/disk"
	"github.com/lanspread/lanspread/services/library/internal/ledger"
	"github.com/lanspread/lanspread/services/library/internal/listing"
	"github.com/lanspread/lanspread/services/library/internal/scan"
)

const (
	// catalogWait is how long the start waits for a catalog that has changed.
	catalogWait = time.Second
	// stopWait is how long work that may hang on a dead disk is waited for.
	stopWait = 600 * time.Millisecond
)

// world is all that tests replace: the disk's faults, and time.
type world struct {
	scan.World
	// poll parts the checks of the games folder itself and of the catalog's files.
	poll time.Duration
	// closeWait is how long the last writes are waited for.
	closeWait time.Duration
	// isNetwork tells a share from a local disk.
	isNetwork func(path string) bool
}

func realWorld() world {
	return world{
		World: scan.World{
			Disk: disk.OS{}, NewWatcher: fsnotify.NewWatcher, Fallback: 300 * time.Second,
			Patience: 15 * time.Second, Echo: 500 * time.Millisecond, Still: time.Minute, Rest: time.Second,
		},
		poll: 2 * time.Second, closeWait: stopWait, isNetwork: volume.IsNetwork,
	}
}

// Run is the library service. Each run has one games folder and one index; when
// either is replaced, it asks to be started anew.
func Run(ctx context.Context, env service.Env) error { return realWorld().run(ctx, env) }

type library struct {
	service.Env
	world   world
	storage *storage
	book    *book.Book
	scanner *scan.Scanner
	listing *listing.Listing
	lan     *lan
}

func (w world) run(ctx context.Context, env service.Env) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	settings := env.Settings.Get()
	l := &library{Env: env, world: w}
	var err error
	if l.storage, err = w.openStorage(settings.Games, env); err != nil {
		return err
	}
	defer l.storage.close()
	if l.book, err = book.Open(l.storage.index, settings.Catalog.FromPeers, env.Log); err != nil {
		return l.storage.restartIfDamaged(err)
	}
	var running sync.WaitGroup
	loaded := make(chan struct{})
	running.Go(func() { l.keepCatalog(ctx, sync.OnceFunc(func() { close(loaded) })) })
	select {
	case <-loaded:
	case <-time.After(catalogWait):
	}

	l.scanner = scan.New(ctx, scan.Config{
		World: w.World, Dir: settings.Games, Volume: l.storage.volume, Network: l.storage.network,
		Index: l.storage.index, Book: l.book, Signatures: ledger.OpenSignatures(env.State), Bus: env.Bus, Log: env.Log,
	}, l.storage.away)
	l.listing = listing.New(env.Bus, listing.Sources{
		Book: l.book, Counter: ledger.OpenCounter(env.State, env.Log),
		Games: l.scanner.Games, Activity: l.scanner.Activity, Changed: l.scanner.Changed(),
	})
	l.lan = followLAN(env.Bus)
	l.handle(ctx)
	env.Ready()

	running.Go(l.scanner.Run)
	running.Go(func() { l.listing.Run(ctx) })
	running.Go(func() { l.keepPace(ctx) })
	running.Go(func() { l.learnTitles(ctx) })
	running.Go(func() { l.learnDetails(ctx) })
	replaced := make(chan struct{})
	running.Go(func() {
		l.storage.watch(ctx, l.scanner)
		close(replaced)
	})
	err = l.untilReplaced(ctx, replaced)
	cancel()
	stall.Within(stopWait, func() {
		env.Bus.Stop()
		running.Wait()
	})
	// Whatever was left behind must not count revisions beside the next run.
	stall.Within(w.closeWait, l.listing.Close)
	return err
}

func (l *library) untilReplaced(ctx context.Context, replaced <-chan struct{}) error {
	for {
		settings, changed := l.Settings.Current()
		if settings.Games != l.storage.dir {
			return service.ErrRestart
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil
		case <-replaced:
			return service.ErrRestart
		case <-l.storage.index.Damaged():
			l.Log.Warn("the index is damaged and is rebuilt", "path", l.storage.index.Path)
			return service.ErrRestart
		}
	}
}

// keepCatalog polls, because the catalog may be anywhere, on a share too.
func (l *library) keepCatalog(ctx context.Context, loaded func()) {
	tick := pace.Tick(l.world.poll)
	for {
		_, changed := l.Settings.Current()
		l.reloadCatalog(ctx, false)
		loaded()
		select {
		case <-ctx.Done():
			return
		case <-changed:
		case <-tick:
		}
	}
}

func (l *library) reloadCatalog(ctx context.Context, afresh bool) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	l.book.Reload(ctx, book.Location{Games: l.storage.dir, File: l.Settings.Get().Catalog.File}, afresh)
}
