// Package launch starts installed games through their package's scripts or their
// own program, and tells when they have ended.
package launch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

// lacksAdminRights is a variable because Wine, where the tests run, never does.
var lacksAdminRights = isUnprivileged

// Request says what to start, and for whom.
type Request struct {
	ID, Dir string
	// Program, a path inside the install, is started where the package has no script.
	Program string
	Server  bool
	// Elevate is the player's choice on admin rights, or nil before being asked.
	Elevate *bool

	Player, Language string
	// Runner starts Windows programs on other systems.
	Runner string
}

// Plan is a checked Request: the steps that start the game, in order.
type Plan struct {
	// Notes tell the player what may go wrong.
	Notes []string

	request Request
	local   string
	steps   []step
}

type step struct {
	path string
	// isScript steps are the package's own, which take the four arguments.
	isScript, isSetup, needsAdmin bool
}

// Prepare says how a game will be started, or why it cannot be. It changes nothing.
func Prepare(request Request) (*Plan, error) {
	request.Language = cmp.Or(request.Language, "en")
	entries, err := os.ReadDir(request.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	state := gamedir.StateOf(entries)
	if !state.Installed {
		return nil, bus.Errorf(contract.Refused, "%s is not installed; install it first", request.ID)
	}
	p := &Plan{request: request, local: filepath.Join(request.Dir, state.LocalName)}
	if p.setupIsDue() {
		if _, err := p.addScript(entries, gamedir.SetupScript); err != nil {
			return nil, err
		}
	}
	if err := p.addStart(entries); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(p.steps, step.isBatch) {
		if err := cmp.Or(checkName(request.Player), checkFolder(request.Dir)); err != nil {
			return nil, err
		}
	}
	if request.Elevate == nil && lacksAdminRights() && p.needsAdmin() {
		return nil, bus.Errorf(contract.NeedsElevation, "%s changes settings of the whole PC, for which its scripts need admin rights", request.ID)
	}
	return p, nil
}

func (p *Plan) needsAdmin() bool {
	return slices.ContainsFunc(p.steps, func(s step) bool { return s.needsAdmin })
}

// elevates is false for the game where set-up alone needs the rights.
func (p *Plan) elevates(s step) bool {
	allowed := p.request.Elevate != nil && *p.request.Elevate
	return allowed && lacksAdminRights() && (s.needsAdmin || !p.needsAdmin())
}

func (p *Plan) addStart(entries []fs.DirEntry) error {
	name := gamedir.StartScript
	if p.request.Server {
		name = gamedir.ServerScript
	}
	switch found, err := p.addScript(entries, name); {
	case found || err != nil:
		return err
	case p.request.Server:
		return bus.Errorf(contract.Refused, "%s has no dedicated server: its package has no %s", p.request.ID, name)
	case p.request.Program == "":
		return bus.Errorf(contract.Refused, "%s has no %s and names no program; start it from %s", p.request.ID, name, p.local)
	}
	program := filepath.Join(p.local, filepath.FromSlash(p.request.Program))
	if _, err := os.Stat(program); err != nil {
		return bus.Errorf(contract.Refused, "%s is missing, perhaps taken by a virus scanner; repair brings it back", program)
	}
	p.steps = append(p.steps, step{path: program})
	return nil
}

func (p *Plan) addScript(entries []fs.DirEntry, name string) (found bool, err error) {
	// While an update is pending, the install's own script is kept under another name.
	// An empty one stands for a script that the install never had.
	entry, found := gamedir.Find(entries, gamedir.OldScriptPrefix+name)
	if !found {
		entry, found = gamedir.Find(entries, name)
	} else if info, err := entry.Info(); err == nil && info.Size() == 0 {
		found = false
	}
	if !found {
		return false, nil
	}
	path := filepath.Join(p.request.Dir, entry.Name())
	text, err := readText(path)
	if err != nil {
		return true, err
	}
	for _, helper := range missingHelpers(text) {
		p.Notes = append(p.Notes, fmt.Sprintf(`%s uses %s from %%programfiles%%\%s, which is not there; copy it from a PC with the ETI launcher`, name, helper, helperDir))
	}
	p.steps = append(p.steps, step{path: path, isScript: true, isSetup: name == gamedir.SetupScript, needsAdmin: needsAdmin(text)})
	return true, nil
}

func (s step) hasExtension(extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(s.path)))
}

func (s step) isBatch() bool { return s.hasExtension(".cmd", ".bat") }
