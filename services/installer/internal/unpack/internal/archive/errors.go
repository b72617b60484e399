package archive

import (
	"errors"
	"fmt"
)

// What can be wrong with an archive.
var (
	ErrDamaged       = errors.New("the archive is damaged")
	ErrEncrypted     = errors.New("the archive is encrypted and needs a password")
	ErrMissingVolume = errors.New("a volume is missing")
	ErrUnsupported   = errors.New("the built-in unpacker cannot read it")
	ErrLimit         = errors.New("it is over a limit")
)

// Limits on one archive.
const (
	MaxMembers    = 2_000_000
	MaxDictionary = 4 << 30
	MaxPathBytes  = 4096
)

// ErrTooManyMembers refuses more than MaxMembers.
var ErrTooManyMembers = fmt.Errorf("%w: more than 2,000,000 entries", ErrLimit)

// Damaged returns an ErrDamaged that says what is wrong.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// About names the member that err, if any, is about. Names are quoted because
// they may hold control characters.
func About(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%.300q: %w", name, err)
}
