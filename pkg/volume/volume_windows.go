package volume

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

func rootOf(path string) string {
	root := make([]uint16, windows.MAX_LONG_PATH)
	name, err := windows.UTF16PtrFromString(path)
	if err != nil || windows.GetVolumePathName(name, &root[0], windows.MAX_LONG_PATH) != nil {
		return filepath.VolumeName(path) + `\`
	}
	return windows.UTF16ToString(root)
}

// IsNetwork reports whether path is on a share.
func IsNetwork(path string) bool {
	root, err := windows.UTF16PtrFromString(mountPoint(path))
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
