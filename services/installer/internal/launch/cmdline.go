package launch

import (
	"path/filepath"
	"strings"
	"unicode"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
)

const (
	// The line reaches cmd.exe in this variable, past the quoting rules of /c and of runners.
	commandVariable = "LANSPREAD_COMMAND"
	// No quoting makes these safe: scripts use the name both inside quotes and outside.
	unsafeInName = `&|<>^"%!()`
)

func checkFolder(dir string) error {
	// cmd.exe would run the script in the Windows folder instead.
	if strings.HasPrefix(filepath.VolumeName(dir), `\\`) {
		return bus.Errorf(contract.Refused, "the game's script cannot run in the network folder %s; map it to a drive letter, and choose that as the games folder", dir)
	}
	if strings.Count(dir, "%") > 1 {
		return bus.Errorf(contract.Refused, "the folder %s cannot be passed to the game's script, which would read the text between its %% signs as a variable; rename it", dir)
	}
	return nil
}

func checkName(player string) error {
	if strings.ContainsAny(player, unsafeInName) || strings.ContainsFunc(player, unicode.IsControl) {
		return bus.Errorf(contract.Refused, "the player name %q cannot be passed to the game's script, which would run any of %s as a command; choose a name without them", player, unsafeInName)
	}
	return nil
}

// quote adds quotes only where cmd.exe needs them, because no script strips them.
func quote(argument string) string {
	if argument == "" || strings.ContainsAny(argument, "&^(),;=") || strings.ContainsFunc(argument, unicode.IsSpace) {
		return `"` + argument + `"`
	}
	return argument
}

// variables are what a script's first four lines set from its arguments. A
// byte-order mark breaks the first of those lines in many scripts.
func (p *Plan) variables(s step) []string {
	dir, text := p.request.Dir, func(value string) string { return value }
	if s.runsAsWindows() {
		dir = windowsPath(dir)
	}
	if s.isScript {
		text = quote
	}
	return []string{"game_path=" + text(dir), "game_id=" + p.request.ID, "game_lang=" + p.request.Language, "player=" + text(p.request.Player)}
}

// batchLine is the line that cmd.exe runs for a step.
func (p *Plan) batchLine(s step) string {
	words := []string{`"` + windowsPath(s.path) + `"`}
	if s.isScript {
		for _, variable := range p.variables(s) {
			_, argument, _ := strings.Cut(variable, "=")
			words = append(words, argument)
		}
	}
	return strings.Join(words, " ")
}

// environment is what a step gets beyond Lanspread's own.
func (p *Plan) environment(s step) []string {
	if s.isBatch() {
		return append(p.variables(s), commandVariable+"="+p.batchLine(s))
	}
	return p.variables(s)
}

func (s step) runsAsWindows() bool { return s.isBatch() || s.hasExtension(".exe", ".com") }
