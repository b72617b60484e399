package launch

import (
	"context"
	"os/exec"
	"strconv"
	"strings"
)

// canonical undoes windowsPath, in which Wine's processes name themselves.
func canonical(path string) string {
	if rest, ok := strings.CutPrefix(path, "Z:"); ok {
		return strings.ReplaceAll(rest, `\`, "/")
	}
	return path
}

func listPrograms() (programs []program) {
	// Without cgo, ps is the way to other processes' paths. A failure lists none.
	listing, _ := exec.CommandContext(context.Background(), "/bin/ps", "-axww", "-o", "pid=", "-o", "comm=").Output()
	for line := range strings.Lines(string(listing)) {
		number, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if pid, err := strconv.Atoi(number); err == nil {
			programs = append(programs, program{pid, []string{canonical(strings.TrimSpace(file))}})
		}
	}
	return programs
}
