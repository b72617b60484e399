package gamedir

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	maxNameLength = 255
	maxPathBytes  = 4096
)

var (
	idPattern  = regexp.MustCompile(`^[a-z0-9_-]{1,64}$`)
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)
)

// CheckID says why id cannot name a game, or returns nil.
func CheckID(id string) error {
	switch {
	case !idPattern.MatchString(id):
		return fmt.Errorf("%.80q is not a game ID: use 1 to 64 of a-z, 0-9, _ and -", id)
	case isDevice(id):
		return fmt.Errorf("%q is not a game ID: Windows keeps that name for a device", id)
	case id == LauncherDir:
		return fmt.Errorf("%q is not a game ID: it is the ETI launcher's own folder", id)
	}
	return nil
}

// Fold maps names that are the same file on Windows or macOS to one string.
func Fold(name string) string {
	if isASCII(name) {
		return strings.ToLower(name)
	}
	// Windows compares in upper case, which joins letters that lower case keeps apart.
	return strings.ToLower(strings.ToUpper(norm.NFC.String(strings.Map(dropIgnorable, name))))
}

func isASCII(name string) bool {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// isDevice spares nearly every name the pattern, which a scan would pay for each file.
func isDevice(name string) bool {
	switch strings.ToLower(name[:min(len(name), 3)]) {
	case "con", "prn", "aux", "nul", "com", "lpt":
		return deviceName.MatchString(name)
	}
	return false
}

// dropIgnorable leaves out the invisible characters that HFS+ skips in a name.
func dropIgnorable(r rune) rune {
	if r >= 0x200c && r <= 0x200f || r >= 0x202a && r <= 0x202e || r >= 0x206a && r <= 0x206f || r == 0xfeff {
		return -1
	}
	return r
}

// CheckPath says why a relative, slash-separated path could leave its folder or
// cannot be held by every supported system, or returns nil.
func CheckPath(path string) error {
	if len(path) > maxPathBytes {
		return fmt.Errorf("the path %.80q… is longer than %d bytes", path, maxPathBytes)
	}
	for name := range strings.SplitSeq(path, "/") {
		if err := checkName(name); err != nil {
			return fmt.Errorf("the path %q %w", path, err)
		}
	}
	return nil
}

func checkName(name string) error {
	switch {
	case name == "..":
		return errors.New("climbs out of its folder")
	case name == "" || name == ".":
		return errors.New("is absolute or has an empty part")
	case !utf8.ValidString(name):
		return errors.New("is not valid Unicode")
	case len(name) > maxNameLength && len(utf16.Encode([]rune(name))) > maxNameLength:
		return fmt.Errorf("has a name longer than %d characters", maxNameLength)
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("has a control character")
	case strings.ContainsAny(name, `\:*?"<>|`):
		return errors.New(`has one of \ : * ? " < > |, which Windows cannot hold`)
	case strings.HasSuffix(name, ".") || strings.HasSuffix(name, " "):
		return errors.New("has a name that ends in a dot or a space, which Windows cannot hold")
	case isDevice(name):
		return errors.New("has a name that Windows keeps for a device")
	}
	return nil
}
