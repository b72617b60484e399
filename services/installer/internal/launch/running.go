package launch

import (
	"path/filepath"
	"slices"
	"strings"
)

// program is a running process.
type program struct {
	pid int
	// files are what it runs, spelt as by canonical.
	files []string
}

// RunsFrom reports whether a program inside dir is running, whoever started it.
func RunsFrom(dir string) bool { return len(inside(resolve(dir), listPrograms())) > 0 }

// resolve spells a folder as the system spells the paths of programs.
func resolve(dir string) string {
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	return strings.TrimSuffix(canonical(dir), separator)
}

const separator = string(filepath.Separator)

func inside(resolved string, programs []program) (pids []int) {
	for _, p := range programs {
		if slices.ContainsFunc(p.files, func(file string) bool { return strings.HasPrefix(file, resolved+separator) }) {
			pids = append(pids, p.pid)
		}
	}
	return pids
}
