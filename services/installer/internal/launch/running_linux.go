package launch

import (
	"os"
	"path/filepath"
	"strings"
)

// RunsFrom reports whether a program inside dir is running, whoever started it.
func RunsFrom(dir string) bool {
	dir, err := filepath.EvalSymlinks(dir)
	if err != nil {
		return false
	}
	processes, _ := filepath.Glob("/proc/[0-9]*") // The pattern is valid.
	for _, process := range processes {
		// Processes that are gone or another user's read as empty.
		program, _ := os.Readlink(process + "/exe")
		if strings.HasPrefix(program, dir+"/") {
			return true
		}
		// Wine is the program of every Windows process, and maps the real one.
		if strings.HasPrefix(filepath.Base(program), "wine") {
			if mapped, _ := os.ReadFile(process + "/maps"); strings.Contains(string(mapped), " "+dir+"/") {
				return true
			}
		}
	}
	return false
}
