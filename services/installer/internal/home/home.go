// Package home holds the installer's claim on the games folder, and knows whether
// that folder is in reach. No call waits long for a share that hangs.
package home

import (
	"context"
	"errors"
	"io/fs"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/pkg/volume"
)

// poll parts two looks at the games folder.
const poll = 500 * time.Millisecond

// Config says where the games folder is.
type Config struct {
	FS         volume.Disk
	Dir, State string
	// Patience is how long a silent disk is waited for.
	Patience time.Duration
}

// Folder is the games folder as one run of the service found it.
type Folder struct {
	Config
	first    attempt
	attempts chan attempt
	guard    stall.Guard
}

// attempt is a claimed folder, or why there is none.
type attempt struct {
	volume  *volume.Volume
	entries []fs.DirEntry
	release func()
	err     error
}

// Open claims the games folder. If that fails, it keeps trying until ctx ends.
func Open(ctx context.Context, config Config) *Folder {
	f := &Folder{Config: config, attempts: make(chan attempt), guard: stall.Guard{Patience: config.Patience}}
	go f.keepTrying(ctx)
	select {
	case f.first = <-f.attempts:
	case <-time.After(config.Patience):
		f.first.err = stall.ErrHung
	case <-ctx.Done():
		f.first.err = ctx.Err()
	}
	return f
}

func (f *Folder) keepTrying(ctx context.Context) {
	for ctx.Err() == nil {
		tried := f.claim()
		select {
		case f.attempts <- tried:
			if tried.err == nil {
				return
			}
		case <-ctx.Done():
			tried.end()
		}
		select {
		case <-time.After(poll):
		case <-ctx.Done():
		}
	}
}

func (f *Folder) claim() (a attempt) {
	if a.volume, a.err = volume.Find(f.FS, f.Dir, f.State); a.err != nil {
		return a
	}
	if a.release, a.err = gamedir.Claim(f.Dir, contract.Installer); a.err != nil {
		return a
	}
	if a.entries, a.err = f.FS.ReadDir(f.Dir); a.err != nil {
		a.release()
	}
	return a
}

func (a attempt) end() {
	if a.err == nil {
		a.release()
	}
}

// Release ends the claim.
func (f *Folder) Release() { f.first.end() }

// Entries is what the folder held when it was claimed.
func (f *Folder) Entries() []fs.DirEntry { return f.first.entries }

// Away says why the folder was not claimed, or returns nil. It does not touch the disk.
func (f *Folder) Away() error { return f.first.err }

// Check returns nil while the path leads to the folder that was claimed.
func (f *Folder) Check() error {
	if f.first.err != nil {
		return f.first.err
	}
	return f.Ask(f.Dir, f.first.volume.Check)
}

// Ask returns what look returns, or stall.ErrHung. look may be left behind, one
// for each key, so it must change nothing.
func (f *Folder) Ask(key string, look func() error) error {
	_, err := stall.Run(&f.guard, key, func(func()) (struct{}, error) { return struct{}{}, look() })
	return err
}

// Watch returns when ctx ends, or when the folder has come, gone or was replaced.
func (f *Folder) Watch(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case tried := <-f.attempts:
			if tried.end(); tried.err == nil {
				return
			}
		case <-time.After(poll):
			if f.first.err != nil {
				continue
			}
			// A disk that is only busy is no reason to break off an install.
			if err := f.Check(); err != nil && !errors.Is(err, stall.ErrHung) {
				return
			}
		}
	}
}
