package disk

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

func space(name string) (Space, error) {
	var stat unix.Statfs_t
	if err := uninterrupted(func() error { return unix.Statfs(name, &stat) }); err != nil {
		return Space{}, err
	}
	block := int64(stat.Bsize)
	return describe(unix.ByteSliceToString(stat.Fstypename[:]), int64(stat.Bavail)*block, block), nil
}

// syncDir also empties the drive's own cache, which fsync on macOS does not.
func syncDir(name string) error {
	err := withDescriptor(name, func(fd int) error {
		_, err := unix.FcntlInt(uintptr(fd), unix.F_FULLFSYNC, 0)
		return err
	})
	if isAny(err, []error{unix.ENOTSUP, unix.EINVAL, unix.ENOTTY}) {
		return flushDir(name)
	}
	return err
}

// syncTree empties the drive's cache once, not once for each file.
func syncTree(root string) error {
	if err := flushEach(root); err != nil {
		return err
	}
	return OS{}.SyncDir(root)
}

func reserve(f *os.File, size int64) error {
	info, err := f.Stat()
	if err != nil || info.Size() >= size {
		return err
	}
	if disk, err := space(f.Name()); err != nil || disk.ZeroFills {
		return err
	}
	claim := unix.Fstore_t{Flags: unix.F_ALLOCATEALL, Posmode: unix.F_PEOFPOSMODE, Length: size - info.Size()}
	return unix.FcntlFstore(f.Fd(), unix.F_PREALLOCATE, &claim)
}

func setModified(f *os.File, modified time.Time) error { return OS{}.Chtimes(f.Name(), modified) }

func startWriteback(*os.File, int64, int64) {}
