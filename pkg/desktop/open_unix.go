//go:build !windows

package desktop

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"
)

// earlyFailure is how long an opener is given to say that it has no program to use.
const earlyFailure = 500 * time.Millisecond

func open(target string) error {
	opener := "open"
	if runtime.GOOS != "darwin" {
		// Without a desktop, xdg-open would take over the terminal with a text browser.
		if opener = "xdg-open"; os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
			return errors.New("there is no desktop")
		}
	}
	cmd := exec.Command(opener, target) //nolint:noctx // The browser outlives the node.
	// Ctrl-C on the node must not reach the browser.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	select {
	case err := <-ended:
		return err
	case <-time.After(earlyFailure):
		return nil
	}
}
