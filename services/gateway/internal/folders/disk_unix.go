//go:build !windows

package folders

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

func space(path string) (free, total int64, err error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(path, &stat); err != nil {
		return 0, 0, err
	}
	block := int64(stat.Bsize) //nolint:unconvert // Its type differs from system to system.
	return int64(stat.Bavail) * block, int64(stat.Blocks) * block, nil
}

// drives lists the root and the usual places of mounted disks, without touching one.
func drives() []string {
	list := []string{"/"}
	user := os.Getenv("USER")
	for _, parent := range []string{"/mnt", "/Volumes", filepath.Join("/media", user), filepath.Join("/run/media", user)} {
		list = append(list, subfolders(parent)...)
	}
	return list
}

func isHidden(entry fs.DirEntry) bool { return strings.HasPrefix(entry.Name(), ".") }

// isSystemFolder names what is not worth searching for games.
func isSystemFolder(path string) bool {
	return slices.Contains([]string{"/proc", "/sys", "/dev", "/run", "/usr", "/etc", "/tmp", "/var", "/System", "/Library"}, path)
}
