package folders

import (
	"io/fs"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

func space(path string) (free, total int64, err error) {
	// A network share is only measured if its path ends in a backslash.
	folder, err := windows.UTF16PtrFromString(strings.TrimSuffix(path, `\`) + `\`)
	if err != nil {
		return 0, 0, err
	}
	var available, size uint64
	err = windows.GetDiskFreeSpaceEx(folder, &available, &size, nil)
	return int64(available), int64(size), err
}

func drives() (list []string) {
	letters, _ := windows.GetLogicalDrives() // On failure the player can still type a path.
	for i := range 26 {
		root := string(rune('A'+i)) + `:\`
		if letters&(1<<i) != 0 && windows.GetDriveType(windows.StringToUTF16Ptr(root)) != windows.DRIVE_CDROM {
			list = append(list, root)
		}
	}
	return list
}

func isHidden(entry fs.DirEntry) bool {
	info, err := entry.Info()
	if err != nil {
		return true
	}
	data, ok := info.Sys().(*syscall.Win32FileAttributeData)
	return strings.HasPrefix(entry.Name(), ".") || ok && data.FileAttributes&windows.FILE_ATTRIBUTE_HIDDEN != 0
}

// isSystemFolder names what is not worth searching for games.
func isSystemFolder(path string) bool { return strings.EqualFold(path, os.Getenv("SystemRoot")) }
