package desktop

import (
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

func open(target string) error {
	if filepath.IsAbs(target) {
		// Without the backslash, the shell would prefer a program named like the folder.
		target = strings.TrimSuffix(target, `\`) + `\`
	}
	file, err := windows.UTF16PtrFromString(target)
	if err != nil {
		return err
	}
	// Shell extensions expect COM on the calling thread. S_FALSE means that it was there.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	const wasThere = syscall.Errno(windows.S_FALSE)
	if err := windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED|windows.COINIT_DISABLE_OLE1DDE); err == nil || err == wasThere { //nolint:errorlint // A bare status.
		defer windows.CoUninitialize()
	}
	return windows.ShellExecute(0, nil, file, nil, nil, windows.SW_SHOWNORMAL)
}
