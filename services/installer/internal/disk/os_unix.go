//go:build unix

package disk

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

var (
	fullErrors    = []error{unix.ENOSPC, unix.EDQUOT}
	badNameErrors = []error{unix.ENAMETOOLONG, unix.EILSEQ, unix.EINVAL}
	noLinkErrors  = []error{unix.EPERM}
)

func isHeld(err error) bool { return errors.Is(err, unix.EBUSY) || errors.Is(err, unix.ETXTBSY) }

func rename(from, to string) error { return os.Rename(from, to) }

// openFile avoids os.OpenFile, which spends five system calls on finding out
// that a plain file cannot be polled.
func openFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	fd, err := openDescriptor(name, flag, perm)
	if err != nil {
		return nil, pathError("open", name, err)
	}
	return os.NewFile(uintptr(fd), name), nil
}

func openDescriptor(name string, flag int, perm fs.FileMode) (fd int, err error) {
	err = uninterrupted(func() error {
		fd, err = unix.Open(name, flag|unix.O_CLOEXEC, uint32(perm.Perm()))
		return err
	})
	return fd, err
}

// withDescriptor opens name for reading and applies use to it.
func withDescriptor(name string, use func(fd int) error) error {
	fd, err := openDescriptor(name, unix.O_RDONLY, 0)
	if err != nil {
		return err
	}
	err = uninterrupted(func() error { return use(fd) })
	return errors.Join(err, unix.Close(fd))
}

func uninterrupted(call func() error) error {
	for {
		if err := call(); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

func flushFile(name string) error { return withDescriptor(name, unix.Fsync) }

func flushDir(name string) error {
	err := flushFile(name)
	if errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTSUP) {
		return nil // network file systems keep their folders durable themselves
	}
	return err
}
