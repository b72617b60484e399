package launch

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

func canonical(path string) string { return path }

func listPrograms() (programs []program) {
	processes, _ := filepath.Glob("/proc/[0-9]*") // The pattern is valid.
	for _, process := range processes {
		file, err := os.Readlink(process + "/exe")
		if err != nil {
			continue // It is gone, or another user's.
		}
		files := []string{file}
		// Wine is the program of every Windows process, and maps the real one.
		if strings.HasPrefix(filepath.Base(file), "wine") {
			files = append(files, mappedFiles(process)...)
		}
		pid, _ := strconv.Atoi(filepath.Base(process)) // The pattern matches only numbers.
		programs = append(programs, program{pid, files})
	}
	return programs
}

func mappedFiles(process string) (files []string) {
	mapped, _ := os.ReadFile(process + "/maps") // A process that is gone maps nothing.
	for line := range strings.Lines(string(mapped)) {
		if at := strings.Index(line, " /"); at >= 0 {
			files = append(files, strings.TrimSuffix(line[at+1:], "\n"))
		}
	}
	return slices.Compact(files)
}
