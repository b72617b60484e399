package unpack

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/textfile"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

const maxScriptSize = 1 << 20

var (
	scriptName = regexp.MustCompile(`(?i)\.(cmd|bat)$`)
	comment    = regexp.MustCompile(`(?m)^[ \t@]*(rem\b|::).*$`)
	// A script gets the game's ID as its second argument, and most name it game_id.
	idVariable = regexp.MustCompile(`%game_id%|!game_id!|%~?2`)
	// What follows such a variable or argument is the start of a name.
	pathVariable = regexp.MustCompile(`%~[a-z]*[0-9]|%[0-9]`)
)

// readScripts returns the commands of the scripts among names, folded.
func readScripts(fsys disk.FS, dir string, names []string, id string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		if !scriptName.MatchString(name) {
			continue
		}
		data, err := disk.ReadFile(fsys, filepath.Join(dir, name), maxScriptSize)
		if err != nil {
			return "", err
		}
		text := gamedir.Fold(strings.ReplaceAll(textfile.Decode(data), "\r", "\n"))
		text = idVariable.ReplaceAllLiteralString(comment.ReplaceAllString(text, ""), gamedir.Fold(id))
		all.WriteString(pathVariable.ReplaceAllString(text, "/") + "\n")
	}
	return all.String(), nil
}

// mentions reports whether scripts hold name, and not as a part of a longer one.
func mentions(scripts, name string) bool {
	const edge = `[^\pL\pN_.-]`
	// A script's code page is unknown, so a letter outside ASCII matches any such.
	pattern := nonASCII.ReplaceAllLiteralString(regexp.QuoteMeta(gamedir.Fold(name)), nonASCII.String())
	return regexp.MustCompile(`(^|` + edge + `)` + pattern + edge).MatchString(scripts)
}

var nonASCII = regexp.MustCompile(`[^\x00-\x7f]+`)
