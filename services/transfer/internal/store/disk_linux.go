package store

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func allowHoles(*os.File) {}

func startWriting(file *os.File) error {
	err := unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
