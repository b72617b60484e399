//go:build unix

package unpack

import "os/exec"

func hideWindow(*exec.Cmd) {}
