package launch

import (
	"path/filepath"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/lanspread/lanspread/pkg/gamedir"
)

// RunsFrom reports whether a program inside dir is running, whoever started it.
func RunsFrom(dir string) bool {
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	prefix := gamedir.Fold(dir) + `\`
	processes, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPPROCESS, 0)
	if err != nil {
		return false
	}
	defer func() { _ = windows.CloseHandle(processes) }() // Cannot fail on a handle that is ours.
	buffer := make([]uint16, windows.MAX_LONG_PATH)
	entry := windows.ProcessEntry32{Size: uint32(unsafe.Sizeof(windows.ProcessEntry32{}))}
	for err = windows.Process32First(processes, &entry); err == nil; err = windows.Process32Next(processes, &entry) {
		if strings.HasPrefix(gamedir.Fold(programOf(entry.ProcessID, buffer)), prefix) {
			return true
		}
	}
	return false
}

// programOf asks for the limited right, which is granted on elevated processes too.
func programOf(pid uint32, buffer []uint16) string {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, pid)
	if err != nil {
		return ""
	}
	defer func() { _ = windows.CloseHandle(process) }() // Cannot fail on a handle that is ours.
	size := uint32(len(buffer))
	if windows.QueryFullProcessImageName(process, 0, &buffer[0], &size) != nil {
		return ""
	}
	return windows.UTF16ToString(buffer[:size])
}
