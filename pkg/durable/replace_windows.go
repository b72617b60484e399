package durable

import (
	"errors"
	"time"

	"golang.org/x/sys/windows"
)

// replace writes through, since Windows has no portable way to sync a folder.
// A reader or a virus scanner may hold either file for a moment.
func replace(from, to string) error {
	source, err := windows.UTF16PtrFromString(from)
	if err != nil {
		return err
	}
	target, err := windows.UTF16PtrFromString(to)
	if err != nil {
		return err
	}
	for pause := 5 * time.Millisecond; ; pause *= 2 {
		err = windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH)
		held := errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_ACCESS_DENIED)
		if !held || pause > time.Second {
			return err
		}
		time.Sleep(pause)
	}
}
