// Package watch tells which games may have changed. It watches the games folder
// and each game's first level, and nothing below: never local/.
package watch

import (
	"errors"
	"io/fs"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"

	"github.com/fsnotify/fsnotify"

	"github.com/lanspread/lanspread/pkg/gamedir"
)

// Listener hears of changes. Its functions must not block or call the Watcher.
type Listener struct {
	// Changed is told the game, and whether its package may be affected.
	Changed func(id string, inPackage bool)
	// Lost means that events were missed.
	Lost func()
}

// Watcher never fails: what cannot be watched is a warning.
type Watcher struct {
	games   string
	log     *slog.Logger
	notify  *fsnotify.Watcher
	drained chan struct{}

	mu    sync.Mutex
	dirs  map[string]string
	fault error
}

// Start watches the games folder, with a notifier from open. If that is nil,
// nothing is ever watched.
func Start(games string, open func() (*fsnotify.Watcher, error), listener Listener, log *slog.Logger) *Watcher {
	w := &Watcher{games: games, log: log, dirs: map[string]string{}, drained: make(chan struct{})}
	if open == nil {
		return w
	}
	notify, err := open()
	if err == nil {
		w.notify = notify
		go w.drain(listener)
		err = notify.Add(games)
	}
	w.warn(err)
	return w
}

// Watch has a game's folder watched, in place of the one that it had. An empty
// dir ends the watch.
func (w *Watcher) Watch(id, dir string) {
	if w.notify == nil {
		return
	}
	w.mu.Lock()
	old := w.dirs[id]
	if w.dirs[id] = dir; dir == "" {
		delete(w.dirs, id)
	}
	w.mu.Unlock()
	if old != "" && old != dir {
		_ = w.notify.Remove(old) // A watch ends by itself with its folder.
	}
	if dir != "" {
		// Again each time, since the name may lead to another folder by now.
		w.warn(w.notify.Add(dir))
	}
}

func (w *Watcher) warn(err error) {
	if err == nil || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fsnotify.ErrClosed) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.fault == nil {
		w.fault = err
		w.log.Warn("cannot watch for changes; the periodic scan finds them", "error", err)
	}
}

// Fault returns the first failure to watch.
func (w *Watcher) Fault() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.fault
}

// Close ends all watches.
func (w *Watcher) Close() {
	if w.notify != nil {
		_ = w.notify.Close() // Nothing is left to do with it either way.
		<-w.drained
	}
}

func (w *Watcher) drain(listener Listener) {
	defer close(w.drained)
	for {
		select {
		case event, open := <-w.notify.Events:
			if !open {
				return
			}
			if id, inPackage := w.classify(event); id != "" {
				listener.Changed(id, inPackage)
			}
		case _, open := <-w.notify.Errors:
			if !open {
				return
			}
			listener.Lost()
		}
	}
}

// classify returns "" for an event that can change no game.
func (w *Watcher) classify(event fsnotify.Event) (id string, inPackage bool) {
	path, err := filepath.Rel(w.games, event.Name)
	folder, name, inside := strings.Cut(gamedir.Fold(filepath.ToSlash(path)), "/")
	// Windows reports a write to a folder whenever something in it changes.
	written := event.Op == fsnotify.Write
	switch {
	case err != nil || gamedir.CheckID(folder) != nil, !inside && written:
		return "", false
	case !inside, name == gamedir.PinFile:
		return folder, true
	case name == gamedir.LocalDir && !written:
		return folder, false
	case gamedir.IsReserved(name) || gamedir.IsLeftover(name):
		return "", false
	}
	return folder, true
}
