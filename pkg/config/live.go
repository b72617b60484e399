package config

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/lanspread/lanspread/pkg/pace"
)

const fileRest = 300 * time.Millisecond

// Live is a node's current settings.
type Live struct {
	state string
	flags *pflag.FlagSet

	mu       sync.Mutex
	settings Settings
	inFile   []string
	changed  chan struct{}
	err      error
}

func filePath(state string) string { return filepath.Join(state, "config.yaml") }

// Open reads the settings. flags may be nil.
func Open(state string, flags *pflag.FlagSet) (*Live, error) {
	if flags == nil {
		flags = &pflag.FlagSet{}
	}
	l := &Live{state: state, flags: flags, changed: make(chan struct{})}
	return l, l.Update(nil)
}

// Current returns the settings, and a channel that is closed when they change.
func (l *Live) Current() (Settings, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.settings, l.changed
}

// Get returns the settings.
func (l *Live) Get() Settings {
	settings, _ := l.Current()
	return settings
}

// Err says what is wrong with config.yaml while the last good settings stay in use.
func (l *Live) Err() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.err
}

// Overrides maps each setting that the file cannot change to the flag or
// variable that fixes it.
func (l *Live) Overrides() map[string]string {
	overrides := map[string]string{}
	for _, k := range keys {
		if _, source := k.override(l.flags); source != "" {
			overrides[k.name] = source
		}
	}
	return overrides
}

// Chosen reports whether the user set a setting anywhere.
func (l *Live) Chosen(name string) bool {
	k, known := findKey(name)
	if !known {
		return false
	}
	_, source := k.override(l.flags)
	l.mu.Lock()
	defer l.mu.Unlock()
	return source != "" || slices.Contains(l.inFile, name)
}

// Update reads config.yaml again and stores changes in it, by key such as
// "transfer.relay". If any is wrong, nothing changes.
func (l *Live) Update(changes map[string]any) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	path := filePath(l.state)
	doc, err := readDocument(path)
	if err != nil {
		l.err = fmt.Errorf("%s: %w", path, err)
		return l.err
	}
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if err := l.change(doc, name, changes[name]); err != nil {
			return err
		}
	}
	settings, err := resolve(l.state, doc, l.flags)
	if l.err = err; err == nil && len(changes) > 0 {
		err = doc.save(path)
	}
	if err != nil {
		return err
	}
	l.inFile = slices.Collect(maps.Keys(doc.values))
	if !reflect.DeepEqual(settings, l.settings) {
		close(l.changed)
		l.settings, l.changed = settings, make(chan struct{})
	}
	return nil
}

func (l *Live) change(doc *document, name string, value any) error {
	k, known := findKey(name)
	if !known {
		return unknownKey(name)
	}
	if _, source := k.override(l.flags); source != "" {
		return fmt.Errorf("%s is fixed by %s; start without that to change it", k.name, source)
	}
	if err := doc.set(k.name, value); err != nil {
		return err
	}
	typed, err := textOf(k, doc.values[k.name])
	if typed = strings.TrimSpace(typed); err == nil && typed != "" {
		_, err = k.value(typed, l.state)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", k.name, err)
	}
	return nil
}

// Watch applies edits of config.yaml, by hand or by another process, until ctx ends.
func (l *Live) Watch(ctx context.Context) {
	var seen os.FileInfo
	var changed time.Time
	pending := false
	var rested <-chan time.Time
	for tick := pace.Tick(time.Second); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		case <-rested:
		}
		// A missing file changes nothing: editors move it aside while they save.
		info, err := os.Stat(filePath(l.state))
		if err != nil {
			continue
		}
		// Only a file that has rested is read, never one half-written.
		if seen != nil && info.ModTime().Equal(seen.ModTime()) && info.Size() == seen.Size() {
			if pending && time.Since(changed) >= fileRest {
				pending = l.Update(nil) != nil
			}
			continue
		}
		seen, pending, changed, rested = info, true, time.Now(), time.After(fileRest)
	}
}
