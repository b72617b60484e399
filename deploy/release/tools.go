package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

func (s system) goCommand(args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	// Outside the workspace, the tests' dependencies cannot raise the product's.
	cmd.Env = append(os.Environ(), "GOOS="+s.os, "GOARCH="+s.arch, "CGO_ENABLED=0", "GOWORK=off")
	return cmd
}

func run(cmd *exec.Cmd) (string, error) {
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	return string(output), nil
}

// copyInto copies files and folders from one folder to another.
func copyInto(to, from string, names ...string) error {
	source := os.DirFS(from)
	for _, name := range names {
		err := fs.WalkDir(source, name, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(source, name)
			if err != nil {
				return err
			}
			target := filepath.Join(to, name)
			return errors.Join(os.MkdirAll(filepath.Dir(target), 0o755), os.WriteFile(target, content, 0o644))
		})
		if err != nil {
			return err
		}
	}
	return nil
}
