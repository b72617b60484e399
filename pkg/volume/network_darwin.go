package volume

import "golang.org/x/sys/unix"

// IsNetwork reports whether path is on a share.
func IsNetwork(path string) bool {
	var stat unix.Statfs_t
	return unix.Statfs(path, &stat) == nil && stat.Flags&unix.MNT_LOCAL == 0
}
