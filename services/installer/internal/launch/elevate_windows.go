package launch

import (
	"errors"
	"path/filepath"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/desktop"
)

// x/sys has only ShellExecute, which gives no process to wait for.
var shellExecuteEx = windows.NewLazySystemDLL("shell32.dll").NewProc("ShellExecuteExW")

// shellExecuteInfo is SHELLEXECUTEINFOW.
type shellExecuteInfo struct {
	size, mask                        uint32
	_                                 windows.HWND
	verb, file, parameters, directory *uint16
	show                              int32
	_                                 [4]uintptr
	_                                 uint32
	_                                 windows.Handle
	process                           windows.Handle
}

const (
	seeMaskNoCloseProcess = 0x40
	seeMaskNoAsync        = 0x100
)

// statusNoFolder is how an elevated cmd.exe says that it could not enter the folder.
const statusNoFolder = 74780

// spawnElevated returns once the player has answered Windows' question.
func (p *Plan) spawnElevated(s step) (process windows.Handle, err error) {
	program, arguments := s.path, ""
	if s.isBatch() {
		if strings.Contains(s.path, "%") {
			return 0, bus.Errorf(contract.Refused, "a folder with %% in its name cannot be passed to a script with admin rights; rename it, or run Lanspread as administrator")
		}
		if program, err = shell(); err != nil {
			return 0, err
		}
		// An elevated cmd.exe inherits neither the folder nor the environment.
		arguments = shellOptions + `cd /d "` + filepath.Dir(s.path) + `"&(if errorlevel 1 exit ` + strconv.Itoa(statusNoFolder) + ")"
		for _, variable := range p.variables(s) {
			if s.isScript {
				arguments += "&set " + variable
			} else {
				arguments += `&set "` + variable + `"`
			}
		}
		arguments += "&" + p.batchLine(s)
	}
	texts, err := wide("runas", program, arguments, filepath.Dir(s.path))
	if err != nil {
		return 0, err
	}
	info := shellExecuteInfo{
		size: uint32(unsafe.Sizeof(shellExecuteInfo{})), mask: seeMaskNoCloseProcess | seeMaskNoAsync,
		verb: texts[0], file: texts[1], parameters: texts[2], directory: texts[3], show: windows.SW_SHOWNORMAL,
	}

	defer desktop.EnterCOM()()
	if ok, _, err := shellExecuteEx.Call(uintptr(unsafe.Pointer(&info))); ok != 0 {
		return info.process, nil
	} else if !errors.Is(err, windows.ERROR_CANCELLED) {
		return 0, err
	}
	return 0, bus.Errorf(contract.Cancelled, "admin rights were not granted")
}
