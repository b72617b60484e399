package desktop

import (
	"path/filepath"
	"strings"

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
	defer EnterCOM()()
	return windows.ShellExecute(0, nil, file, nil, nil, windows.SW_SHOWNORMAL)
}
