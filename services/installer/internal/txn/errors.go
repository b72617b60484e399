package txn

import (
	"errors"
	"fmt"
	"strings"
)

// ErrRefused marks a transaction that the state of things forbids. It changed nothing.
var ErrRefused = errors.New("refused")

type refusalError struct{ error }

func (r refusalError) Is(target error) bool { return target == ErrRefused }

func (r refusalError) Unwrap() error { return r.error }

func refuse(format string, args ...any) error { return refusalError{fmt.Errorf(format, args...)} }

// Names lists paths for a message, of a bounded length.
func Names(paths []string) string {
	const most = 50
	if len(paths) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(paths[:most], ", "), len(paths)-most)
	}
	return strings.Join(paths, ", ")
}
