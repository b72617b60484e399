package host

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrRunning means that a state folder's node, or that part of it, runs already.
var ErrRunning = errors.New("in use by another Lanspread")

// claim makes this process the only one to play these roles for a state folder.
// The locks end with the process, however it ends.
func claim(state string, roles ...string) (release func(), err error) {
	dir := filepath.Join(state, "locks")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot write to the state folder; choose another with --state: %w", err)
	}
	var held []*flock.Flock
	release = func() {
		for _, lock := range held {
			_ = lock.Unlock() // Closing the file ends the lock whatever this reports.
		}
	}
	for _, role := range roles {
		lock := flock.New(filepath.Join(dir, role+".lock"))
		locked, err := lock.TryLock()
		if err == nil && !locked {
			err = fmt.Errorf("the state folder %s is %w, whose %s is already running; stop that one, or choose another folder with --state", state, ErrRunning, role)
		}
		if err != nil {
			release()
			return nil, err
		}
		held = append(held, lock)
	}
	return release, nil
}
