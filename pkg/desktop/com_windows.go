package desktop

import (
	"runtime"
	"syscall"

	"golang.org/x/sys/windows"
)

// EnterCOM sets up COM, which the Windows shell expects on the calling thread, and
// keeps the goroutine on that thread until leave is called.
func EnterCOM() (leave func()) {
	runtime.LockOSThread()
	// S_FALSE means that it was there, and must be balanced like a success.
	const wasThere = syscall.Errno(windows.S_FALSE)
	err := windows.CoInitializeEx(0, windows.COINIT_APARTMENTTHREADED|windows.COINIT_DISABLE_OLE1DDE)
	return func() {
		if err == nil || err == wasThere { //nolint:errorlint // A bare status.
			windows.CoUninitialize()
		}
		runtime.UnlockOSThread()
	}
}
