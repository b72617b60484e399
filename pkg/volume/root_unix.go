//go:build unix

package volume

import (
	"path/filepath"

	"golang.org/x/sys/unix"
)

func rootOf(path string) string {
	for {
		parent := filepath.Dir(path)
		var here, above unix.Stat_t
		if parent == path || unix.Stat(path, &here) != nil || unix.Stat(parent, &above) != nil || here.Dev != above.Dev {
			return path
		}
		path = parent
	}
}
