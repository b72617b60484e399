package gamedir

import (
	"strings"
	"time"
	"unicode"

	"github.com/lanspread/lanspread/pkg/textfile"
)

// MaxVersionBytes bounds version.ini, which a download holds in memory.
const MaxVersionBytes = 64 << 10

// ParseVersion returns the YYYYMMDD in the content of a version.ini, or "" when
// it holds no such date. Versions order as strings, so "" is the oldest.
func ParseVersion(data []byte) string {
	// DOS editors end a file with Ctrl-Z.
	text := strings.TrimFunc(textfile.Decode(data), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Cf, r)
	})
	if _, err := time.Parse("20060102", text); err != nil {
		return ""
	}
	return text
}
