package launch

import (
	"context"
	"os/exec"
	"strings"
)

// RunsFrom reports whether a program inside dir is running, whoever started it.
func RunsFrom(dir string) bool {
	// Without cgo, ps is the way to other processes' paths. A failure lists none.
	programs, _ := exec.CommandContext(context.Background(), "/bin/ps", "-axww", "-o", "comm=").Output()
	lines := "\n" + string(programs)
	return strings.Contains(lines, "\n"+dir+"/") || strings.Contains(lines, "\n"+windowsPath(dir)+`\`)
}
