package gamedir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrInUse means that another process holds a lock.
var ErrInUse = errors.New("in use by another Lanspread")

// Claim makes the caller the only copy of a service on a games folder, until it
// calls release or its process ends. A folder that cannot be written needs no claim.
func Claim(games, service string) (release func(), err error) {
	dir := filepath.Join(games, DataDir)
	if err = os.MkdirAll(dir, 0o755); err == nil {
		release, err = lock(filepath.Join(dir, service+".lock"))
	}
	switch {
	case errors.Is(err, ErrInUse):
		return nil, fmt.Errorf("the games folder %s is %w; stop that one, or choose another folder with --games", games, err)
	case errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS):
		return func() {}, nil
	}
	return release, err
}

// LockPackage takes the lock that is held while the package in dir is written.
// It does not wait: a held lock gives ErrInUse.
func LockPackage(dir string) (release func(), err error) {
	return lock(filepath.Join(dir, WriteLockFile))
}

func lock(path string) (release func(), err error) {
	file := flock.New(path, flock.SetPermissions(0o644))
	locked, err := file.TryLock()
	if err != nil {
		return nil, err
	}
	if !locked {
		return nil, ErrInUse
	}
	// Closing the file ends the lock whatever Unlock reports.
	return func() { _ = file.Unlock() }, nil
}
