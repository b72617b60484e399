package disktest

import (
	"errors"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Fault returns the error with which an operation fails, or nil to let it
// happen. It is called for one operation at a time.
type Fault func(Op) error

// Errors for a Fault to return.
var (
	ErrInjected = errors.New("injected disk failure")
	ErrPowerCut = errors.New("the power is off")
	// ErrFull satisfies disk.IsFull.
	ErrFull error = syscall.ENOSPC
	// ErrSkip makes an operation without a result, such as a sync, report
	// success and do nothing. That shows whether a test needs the operation.
	ErrSkip = errors.New("skipped")
)

func isSkip(err error) bool { return errors.Is(err, ErrSkip) }

// FailAt fails the nth operation alone.
func FailAt(n int, err error) Fault {
	return FailIf(func(op Op) bool { return op.Number == n }, err)
}

// FailFrom fails the nth operation and all after it.
func FailFrom(n int, err error) Fault {
	return FailIf(func(op Op) bool { return op.Number >= n }, err)
}

// FailIf fails the operations that match.
func FailIf(matches func(Op) bool, err error) Fault {
	return func(op Op) error {
		if matches(op) {
			return err
		}
		return nil
	}
}

// Hold is a program that has path open, as on Windows: the first attempts to
// edit, replace, remove or rename it, or a folder that it is in, fail.
func Hold(path string, attempts int) Fault {
	return FailIf(func(op Op) bool {
		held := (op.Name == "Edit" || op.Name == "Remove") && op.Path == path || op.Name == "Rename" &&
			(op.Path == path || op.To == path || strings.HasPrefix(path, op.Path+string(filepath.Separator)))
		if held {
			attempts--
		}
		return held && attempts >= 0
	}, disk.ErrHeld)
}
