//go:build !linux

package proc

import (
	"errors"
	"os"
	"os/exec"
)

// NeedLinux skips a test before it gets to any of these.

var signalFreeze, signalThaw os.Signal

// AsUser makes cmd run with id as its user and its only group. It needs root.
func AsUser(*exec.Cmd, uint32) {}

var (
	startGroup  = func(*exec.Cmd) error { return errors.ErrUnsupported }
	scratchRoot = func() (string, error) { return "", errors.ErrUnsupported }
)

func endGroup(int)   {}
func killGroup(int)  {}
func unmount(string) {}
