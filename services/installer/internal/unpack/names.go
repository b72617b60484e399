package unpack

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

var errPathTooLong = fmt.Errorf("%w: the path is longer than %d bytes", ErrLimit, archive.MaxPathBytes)

// cleanPath turns a member's name into a path in the install, "." for its root.
// Both slashes separate on every system, so that an archive means the same everywhere.
func cleanPath(name string) (string, error) {
	name = strings.ReplaceAll(name, `\`, "/")
	switch {
	case len(name) > archive.MaxPathBytes:
		return "", errPathTooLong
	case isAbsolute(name), strings.Contains(name, "..") && slices.Contains(strings.Split(name, "/"), ".."):
		return "", ErrUnsafePath
	case strings.ContainsRune(name, 0):
		return "", ErrBadName
	}
	name = path.Clean(name)
	// Windows would not refuse these, but write to a device, a stream or another name.
	if runtime.GOOS == "windows" && name != "." {
		if err := gamedir.CheckPath(name); err != nil {
			return "", fmt.Errorf("%w: %w", ErrBadName, err)
		}
	}
	return name, nil
}

func isAbsolute(name string) bool {
	hasDrive := len(name) >= 2 && name[1] == ':' && 'a' <= name[0]|0x20 && name[0]|0x20 <= 'z'
	return hasDrive || strings.HasPrefix(name, "/")
}

// linkTarget returns the target for the link at name, if it stays in the install.
// The result has ".." only at its start, where it climbs real folders, so no
// chain of such links can lead out either.
func linkTarget(name, target string) (string, bool) {
	target = strings.ReplaceAll(target, `\`, "/")
	if target == "" || isAbsolute(target) {
		return "", false
	}
	target = path.Clean(target)
	_, err := cleanPath(path.Join(path.Dir(name), target))
	return target, err == nil && !isAbsolute(target)
}

// parent is path.Dir for a clean path, without the cleaning.
func parent(name string) string {
	if i := strings.LastIndexByte(name, '/'); i >= 0 {
		return name[:i]
	}
	return "."
}
