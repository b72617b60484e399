// Package statedir finds the folder that holds a node's key and settings.
package statedir

import (
	"os"
	"path/filepath"
	"runtime"
)

// Resolve returns the state folder, given the --state flag, which may be empty.
func Resolve(flag string) (string, error) {
	for _, chosen := range []string{flag, os.Getenv("LANSPREAD_STATE")} {
		if chosen != "" {
			return filepath.Abs(chosen)
		}
	}
	switch runtime.GOOS {
	case "windows":
		// Local, not roaming: the key names this PC.
		dir, err := os.UserCacheDir()
		return filepath.Join(dir, "Lanspread"), err
	case "darwin":
		dir, err := os.UserConfigDir()
		return filepath.Join(dir, "Lanspread"), err
	}
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return filepath.Join(dir, "lanspread"), nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state", "lanspread"), err
}
