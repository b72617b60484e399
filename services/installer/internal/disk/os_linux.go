package disk

import (
	"io/fs"
	"os"
	"path/filepath"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// smallTree is the most entries that are flushed one by one. syncfs is faster
// for more, but also waits for every other program's writes to that disk.
const smallTree = 512

var kinds = map[uint32]string{
	unix.EXT4_SUPER_MAGIC:  "ext4",
	unix.XFS_SUPER_MAGIC:   "XFS",
	unix.BTRFS_SUPER_MAGIC: "Btrfs",
	unix.F2FS_SUPER_MAGIC:  "F2FS",
	unix.TMPFS_MAGIC:       "tmpfs",
	unix.MSDOS_SUPER_MAGIC: kindFAT,
	unix.EXFAT_SUPER_MAGIC: kindExFAT,
	unix.NFS_SUPER_MAGIC:   "NFS",
	unix.SMB2_SUPER_MAGIC:  "SMB",
	unix.CIFS_SUPER_MAGIC:  "SMB",
	unix.FUSE_SUPER_MAGIC:  "FUSE",
}

func space(name string) (Space, error) {
	var stat unix.Statfs_t
	if err := uninterrupted(func() error { return unix.Statfs(name, &stat) }); err != nil {
		return Space{}, err
	}
	return describe(kinds[uint32(stat.Type)], int64(stat.Bavail)*stat.Frsize, stat.Frsize), nil
}

func syncDir(name string) error { return flushDir(name) }

func syncTree(root string) error {
	disk, err := OS{}.Space(root)
	if err != nil {
		return err
	}
	// syncfs does not reach the disk behind FUSE or a network.
	switch disk.Kind {
	case "ext4", "XFS", "Btrfs", "F2FS":
		if holdsMoreThan(root, smallTree) {
			return pathError("sync", root, withDescriptor(root, unix.Syncfs))
		}
	}
	return flushEach(root)
}

func holdsMoreThan(root string, limit int) bool {
	// An unreadable folder is reported by the flush that follows.
	_ = filepath.WalkDir(root, func(string, fs.DirEntry, error) error {
		if limit--; limit < 0 {
			return filepath.SkipAll
		}
		return nil
	})
	return limit < 0
}

func reserve(f *os.File, size int64) error {
	return uninterrupted(func() error { return unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size) })
}

func setModified(f *os.File, modified time.Time) error {
	times := [2]unix.Timespec{{Nsec: unix.UTIME_OMIT}, unix.NsecToTimespec(modified.UnixNano())}
	// Package unix has no futimens, which is utimensat without a path.
	if _, _, errno := unix.Syscall6(unix.SYS_UTIMENSAT, f.Fd(), 0, uintptr(unsafe.Pointer(&times)), 0, 0, 0); errno != 0 {
		return errno
	}
	return nil
}

func startWriteback(f *os.File, offset, length int64) {
	// Only a hint: the sync that follows reports any write error.
	_ = unix.SyncFileRange(int(f.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}
