package unpack

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	helpPatience = 10 * time.Second
	// exitPatience bounds the wait for a program that has passed its output on to another.
	exitPatience = 10 * time.Second
)

// printCommand is how the help of RARLAB's unrar lists the command that is
// needed. unrar-free takes the same words as an order to unpack into the
// current folder, so a program that does not list it is never given an archive.
var printCommand = regexp.MustCompile(`(?m)^\s+p\s{2,}\S`)

// findUnrar looks on the PATH, and where WinRAR and the ETI launcher keep theirs.
func findUnrar() string {
	candidates := []string{"unrar"}
	for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)"} {
		if programs := os.Getenv(variable); programs != "" {
			candidates = append(candidates,
				filepath.Join(programs, "WinRAR", "UnRAR.exe"), filepath.Join(programs, "eti", "lan launcher", "unrar.exe"))
		}
	}
	for _, candidate := range candidates {
		if program, err := exec.LookPath(candidate); err == nil {
			return program
		}
	}
	return ""
}

func (u *unpacker) usableUnrar(ctx context.Context) (string, error) {
	var program string
	if u.findUnrar != nil {
		program = u.findUnrar()
	}
	if program == "" {
		return "", errors.New("none is installed")
	}
	brief, cancel := context.WithTimeout(ctx, helpPatience)
	defer cancel()
	help, _ := unrarCommand(brief, program).Output() // the help counts, not the exit status
	if err := brief.Err(); err != nil {
		return "", fmt.Errorf("%s did not answer: %w", program, err)
	}
	if !printCommand.Match(help) {
		return "", fmt.Errorf("%s is not RARLAB's unrar: it has no command to print files", program)
	}
	return program, nil
}

func unrarCommand(ctx context.Context, program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, program, args...)
	command.WaitDelay = exitPatience
	hideWindow(command)
	return command
}

// unrarDecoder has unrar print every file, one after the other. It never tells
// unrar to write, so names, links and checksums stay in this package's hands.
type unrarDecoder struct{ source *source }

func (unrarDecoder) Close() error { return nil }

func (d unrarDecoder) Decode(ctx context.Context, _ []int, w io.Writer) error {
	path, err := filepath.Abs(d.source.path)
	if err != nil {
		return err
	}
	// No messages but errors, no comment, no password prompt, no user's settings.
	command := unrarCommand(ctx, d.source.unrar, "p", "-idq", "-ierr", "-c-", "-p-", "-cfg-", "--", path)
	var complaint firstBytes
	command.Stdout, command.Stderr = w, &complaint
	err = command.Run()
	var exit *exec.ExitError
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.As(err, &exit):
		said := strings.Join(strings.Fields(strings.ToValidUTF8(complaint.kept.String(), "?")), " ")
		return archive.Damaged("unrar ended with status %d: %s", exit.ExitCode(), said)
	}
	return err
}

type firstBytes struct{ kept bytes.Buffer }

func (f *firstBytes) Write(p []byte) (int, error) {
	const enough = 500
	f.kept.Write(p[:min(len(p), enough-f.kept.Len())])
	return len(p), nil
}
