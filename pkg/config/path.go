package config

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// TypedPath reads a path as a person types or pastes it. It may still be relative.
func TypedPath(typed string) (string, error) {
	// Explorer's "Copy as path" adds quotes, and word processors curl them.
	path := strings.Trim(strings.TrimSpace(typed), `"“”„‘’`)
	if rest, ok := strings.CutPrefix(filepath.ToSlash(path)+"/", "~/"); ok {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	// Windows would start D: and D:Games at a working folder on D, which nobody means.
	if drive := filepath.VolumeName(path); drive != "" {
		return filepath.Join(drive+string(filepath.Separator), path[len(drive):]), nil
	}
	return path, nil
}

func absolute(typed, base string) (string, error) {
	path, err := TypedPath(typed)
	if err != nil {
		return "", err
	}
	// On Windows, \Games is neither absolute nor below base.
	if filepath.IsAbs(path) || path != "" && os.IsPathSeparator(path[0]) {
		return filepath.Abs(path)
	}
	if isDrive := len(path) > 1 && path[1] == ':' && (len(path) == 2 || path[2] == '\\'); isDrive || strings.HasPrefix(path, `\\`) {
		return "", fmt.Errorf("%s is a Windows path, and this is not Windows", path)
	}
	return filepath.Abs(filepath.Join(base, path))
}
