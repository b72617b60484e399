package launch

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// No AutoRun commands, and no expansion of !names!.
const shellOptions = "/d /v:off /c "

func isUnprivileged() bool { return !windows.GetCurrentProcessToken().IsElevated() }

func windowsPath(path string) string { return path }

func programFiles() string { return os.Getenv("ProgramFiles") }

func shell() (string, error) {
	system, err := windows.GetSystemDirectory()
	return filepath.Join(system, "cmd.exe"), err
}

func (p *Plan) spawn(s step) (wait func() error, err error) {
	var process windows.Handle
	if p.elevates(s) {
		process, err = p.spawnElevated(s)
	} else {
		process, err = p.spawnInNewConsole(s)
	}
	if errors.Is(err, windows.ERROR_ELEVATION_REQUIRED) && p.request.Elevate == nil {
		return nil, bus.Errorf(contract.NeedsElevation, "the program asks for admin rights")
	} else if err != nil {
		return nil, err
	}
	return func() error {
		// None of these can fail on a handle that is ours.
		_, _ = windows.WaitForSingleObject(process, windows.INFINITE)
		var status uint32
		_ = windows.GetExitCodeProcess(process, &status)
		_ = windows.CloseHandle(process)
		if status == statusNoFolder && p.elevates(s) {
			return bus.Errorf(contract.Refused, "%s is out of reach with admin rights, as a mapped drive usually is; play without them, or keep the games on a local disk", p.request.Dir)
		}
		return nil
	}, nil
}

// spawnInNewConsole does not use os/exec, which always redirects the standard
// handles: a script's menu would then be neither seen nor answered.
func (p *Plan) spawnInNewConsole(s step) (process windows.Handle, err error) {
	program, arguments := s.path, ""
	if s.isBatch() {
		if program, err = shell(); err != nil {
			return 0, err
		}
		arguments = " " + shellOptions + "%" + commandVariable + "%"
	}
	texts, err := wide(program, `"`+program+`"`+arguments, filepath.Dir(s.path))
	if err != nil {
		return 0, err
	}
	// Environ lets later variables replace earlier ones, in any letter case.
	variables := (&exec.Cmd{Env: append(os.Environ(), p.environment(s)...)}).Environ()
	block := utf16.Encode([]rune(strings.Join(variables, "\x00") + "\x00\x00"))
	startup := windows.StartupInfo{Cb: uint32(unsafe.Sizeof(windows.StartupInfo{}))}
	var started windows.ProcessInformation
	const flags = windows.CREATE_NEW_CONSOLE | windows.CREATE_UNICODE_ENVIRONMENT
	if err := windows.CreateProcess(texts[0], texts[1], nil, nil, false, flags, &block[0], texts[2], &startup, &started); err != nil {
		return 0, err
	}
	_ = windows.CloseHandle(started.Thread) // Cannot fail on a handle that is ours.
	return started.Process, nil
}

func wide(texts ...string) ([]*uint16, error) {
	pointers := make([]*uint16, len(texts))
	for i, text := range texts {
		var err error
		if pointers[i], err = windows.UTF16PtrFromString(text); err != nil {
			return nil, err
		}
	}
	return pointers, nil
}
