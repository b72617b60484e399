package volume

import "golang.org/x/sys/unix"

// IsNetwork reports whether path is on a share.
func IsNetwork(path string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(path, &stat) != nil {
		return false
	}
	switch uint32(stat.Type) {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC,
		unix.CEPH_SUPER_MAGIC, unix.AFS_SUPER_MAGIC, unix.AFS_FS_MAGIC, unix.V9FS_MAGIC:
		return true
	case unix.FUSE_SUPER_MAGIC:
		// NTFS and exFAT through FUSE have a block device; sshfs and its like have none.
		var file unix.Stat_t
		return unix.Stat(path, &file) == nil && unix.Major(file.Dev) == 0
	}
	return false
}
