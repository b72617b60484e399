package launch

import (
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/lanspread/lanspread/pkg/gamedir"
)

func canonical(path string) string { return gamedir.Fold(path) }

func listPrograms() (programs []program) {
	processes, err := windows.CreateToolhelp32Snapshot(windows.TH32CS_SNAPPROCESS, 0)
	if err != nil {
		return nil
	}
	defer func() { _ = windows.CloseHandle(processes) }() // Cannot fail on a handle that is ours.
	buffer := make([]uint16, windows.MAX_LONG_PATH)
	entry := windows.ProcessEntry32{Size: uint32(unsafe.Sizeof(windows.ProcessEntry32{}))}
	for err = windows.Process32First(processes, &entry); err == nil; err = windows.Process32Next(processes, &entry) {
		programs = append(programs, program{int(entry.ProcessID), []string{canonical(programOf(entry.ProcessID, buffer))}})
	}
	return programs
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
