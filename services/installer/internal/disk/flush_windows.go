package disk

import (
	"errors"
	"time"

	"golang.org/x/sys/windows"
)

// A virus scanner opens each new file for a moment, just when it is flushed.
const (
	heldPause = 50 * time.Millisecond
	heldTries = 100
)

func openHandle(path *uint16, access uint32) (windows.Handle, error) {
	const shareAll = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	return windows.CreateFile(path, access, shareAll, nil, windows.OPEN_EXISTING, windows.FILE_FLAG_BACKUP_SEMANTICS, 0)
}

func flush(path *uint16) error {
	handle, err := openHandle(path, windows.GENERIC_WRITE)
	for try := 1; try < heldTries && isAny(err, heldErrors); try++ {
		time.Sleep(heldPause)
		handle, err = openHandle(path, windows.GENERIC_WRITE)
	}
	if err != nil {
		return err
	}
	return errors.Join(windows.FlushFileBuffers(handle), windows.CloseHandle(handle))
}

func flushFile(name string) error {
	path, err := longPath(name)
	if err != nil {
		return err
	}
	err = flush(path)
	if !errors.Is(err, windows.ERROR_ACCESS_DENIED) {
		return err
	}
	// Flushing needs write access, which a read-only file does not give.
	attributes, attrErr := windows.GetFileAttributes(path)
	if attrErr != nil || attributes&windows.FILE_ATTRIBUTE_READONLY == 0 {
		return err
	}
	if err := windows.SetFileAttributes(path, attributes&^windows.FILE_ATTRIBUTE_READONLY|windows.FILE_ATTRIBUTE_ARCHIVE); err != nil {
		return err
	}
	return errors.Join(flush(path), windows.SetFileAttributes(path, attributes))
}

// cannotFlushDir holds the answers of disks on which a folder cannot be
// flushed. There, the write-through of each rename has to do.
var cannotFlushDir = []error{
	windows.ERROR_ACCESS_DENIED, windows.ERROR_INVALID_FUNCTION, windows.ERROR_INVALID_PARAMETER,
	windows.ERROR_INVALID_HANDLE, windows.ERROR_NOT_SUPPORTED,
}

func flushDir(name string) error {
	path, err := longPath(name)
	if err != nil {
		return err
	}
	if err := flush(path); !isAny(err, cannotFlushDir) {
		return err
	}
	return nil
}

func syncDir(name string) error { return flushDir(name) }

func syncTree(root string) error { return flushEach(root) }
