//go:build !linux

package lan

import (
	"errors"
	"os"
)

// New skips a test before it gets to any of these.

var (
	openNamespace = func() (*os.File, error) { return nil, errors.ErrUnsupported }
	openTap       = func(string) (*os.File, error) { return nil, errors.ErrUnsupported }
	inNamespace   = func(*os.File, func()) error { return errors.ErrUnsupported }
)
