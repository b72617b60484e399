//go:build !linux && !windows

package store

import (
	"os"
	"syscall"
)

func allowHoles(*os.File) {}

// On macOS a plain fsync hands the data to the drive without emptying its cache.
func startWriting(file *os.File) error { return syscall.Fsync(int(file.Fd())) }
