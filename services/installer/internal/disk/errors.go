package disk

import "errors"

// ErrHeld stands for "another program has the file open" on systems that have
// no error of their own for it. Test for it with IsHeld.
var ErrHeld = errors.New("the file is in use by another program")

// IsHeld reports whether err may pass once another program, such as a virus
// scanner or the game, closes a file.
func IsHeld(err error) bool { return errors.Is(err, ErrHeld) || isHeld(err) }

// IsFull reports whether err means that the disk or the user's quota is full.
func IsFull(err error) bool { return isAny(err, fullErrors) }

// IsBadName reports whether err means that the disk cannot hold a name.
func IsBadName(err error) bool { return isAny(err, badNameErrors) }

// IsNoLinks reports whether err means that this disk or user cannot make links.
func IsNoLinks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || isAny(err, noLinkErrors)
}

func isAny(err error, kinds []error) bool {
	for _, kind := range kinds {
		if errors.Is(err, kind) {
			return true
		}
	}
	return false
}
