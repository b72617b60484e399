package launch

import (
	"os"
	"path/filepath"
)

const (
	// setupStamp lies in local/, so an update or a fresh install makes set-up due again.
	setupStamp = ".lanspread_setup"
	// withoutRights ends the stamp of a set-up that lacked the admin rights it needs.
	withoutRights = "\nwithout admin rights"
)

// setupIsDue also holds for a folder that has moved: set-up scripts store absolute paths.
func (p *Plan) setupIsDue() bool {
	stamp, _ := os.ReadFile(filepath.Join(p.local, setupStamp)) // Unreadable means not done.
	if string(stamp) == p.request.Dir+withoutRights {
		declined := p.request.Elevate != nil && !*p.request.Elevate
		return !declined || !lacksAdminRights()
	}
	return string(stamp) != p.request.Dir
}

func (p *Plan) stampSetup(s step) {
	stamp := p.request.Dir
	if s.needsAdmin && lacksAdminRights() && !p.elevates(s) {
		stamp += withoutRights
	}
	_ = os.WriteFile(filepath.Join(p.local, setupStamp), []byte(stamp), 0o644) // Without it, set-up only runs once more.
}
