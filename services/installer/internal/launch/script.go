package launch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/textfile"
)

const (
	// helperDir is where, below Program Files, the ETI launcher keeps its helpers.
	helperDir = `eti\lan launcher`
	// serverPointer holds the ID of another package that has the game's server.
	serverPointer  = "server_start.id"
	maxScriptBytes = 1 << 20
)

var (
	comment       = regexp.MustCompile(`(?im)^\s*@?(rem\b|::).*$`)
	machineWrites = regexp.MustCompile(`(?i)\breg(\.exe)?"?\s+(add|delete|copy)\s+"?(HKLM|HKEY_LOCAL_MACHINE|HKCR|HKEY_CLASSES_ROOT)\b`)
)

func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxScriptBytes))
	return textfile.Decode(data), err
}

// needsAdmin does not count netsh, which nearly every script calls and which fails
// harmlessly.
func needsAdmin(script string) bool {
	return machineWrites.MatchString(comment.ReplaceAllString(script, ""))
}

func missingHelpers(script string) (missing []string) {
	script = strings.ToLower(comment.ReplaceAllString(script, ""))
	if !strings.Contains(script, helperDir) {
		return nil
	}
	for _, helper := range []string{"unrar.exe", "fnr.exe"} {
		path := filepath.Join(programFiles(), strings.ReplaceAll(helperDir, `\`, "/"), helper)
		if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && strings.Contains(script, helper) {
			missing = append(missing, helper)
		}
	}
	return missing
}

// ServerPackage returns the ID of the other package that holds the server of the
// game in dir, or "" where the game has its own or none.
func ServerPackage(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	pointer, points := gamedir.Find(entries, serverPointer)
	if _, own := gamedir.Find(entries, gamedir.ServerScript); own || !points {
		return "", nil
	}
	text, err := readText(filepath.Join(dir, pointer.Name()))
	if err != nil {
		return "", err
	}
	id := strings.ToLower(strings.TrimSpace(text))
	return id, gamedir.CheckID(id)
}
