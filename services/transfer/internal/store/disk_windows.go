package store

import (
	"os"

	"golang.org/x/sys/windows"
)

// allowHoles keeps NTFS from writing zeros up to each chunk that lands far into a file.
func allowHoles(file *os.File) {
	var returned uint32
	// FAT and exFAT refuse, and then only time is lost.
	_ = windows.DeviceIoControl(windows.Handle(file.Fd()), windows.FSCTL_SET_SPARSE, nil, 0, nil, 0, &returned, nil)
}

func startWriting(file *os.File) error { return file.Sync() }
