//go:build unix

package launch

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

// Wine grants admin rights to everything.
func isUnprivileged() bool { return false }

// windowsPath uses the drive that Wine maps to the root.
func windowsPath(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }

func programFiles() string {
	home, _ := os.UserHomeDir() // With no home there is no default prefix either.
	return filepath.Join(cmp.Or(os.Getenv("WINEPREFIX"), filepath.Join(home, ".wine")), "drive_c", "Program Files")
}

func (p *Plan) spawn(s step) (wait func() error, err error) {
	words, err := p.commandWords(s)
	if err != nil {
		return nil, err
	}
	cmd := &exec.Cmd{
		Path: words[0], Args: words, Dir: filepath.Dir(s.path), Env: append(os.Environ(), p.environment(s)...),
		// In a session of its own, the game outlives a Ctrl-C for Lanspread.
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return func() error {
		_ = cmd.Wait() // Games exit with any status.
		return nil
	}, nil
}

func (p *Plan) commandWords(s step) ([]string, error) {
	if !s.runsAsWindows() {
		return []string{s.path}, nil
	}
	words, err := runnerWords(p.request.Runner)
	if err != nil || !s.isBatch() {
		return append(words, s.path), err
	}
	if strings.ContainsAny(p.request.Dir, "\"\\\r\n") {
		return nil, bus.Errorf(contract.Refused, "the folder %q has a character that Windows scripts cannot be given", p.request.Dir)
	}
	// start opens the console that menus need. No word has a space or a quote, so the
	// runner has nothing to quote wrongly.
	return append(words, "start", "/wait", "cmd", "/d", "/c", "%"+commandVariable+"%"), nil
}

// runnerWords takes a path, which may have spaces, or a command with arguments.
func runnerWords(runner string) ([]string, error) {
	for _, words := range [][]string{{runner}, strings.Fields(runner)} {
		if len(words) == 0 {
			continue
		}
		if path, err := exec.LookPath(words[0]); err == nil {
			return append([]string{path}, words[1:]...), nil
		}
	}
	return nil, bus.Errorf(contract.Refused, "this is a Windows game, and the runner %q is not installed; install Wine, or set installer.runner", runner)
}
