package txn

import (
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

const maxScriptBytes = 16 << 20

var scripts = []string{gamedir.StartScript, gamedir.SetupScript, gamedir.ServerScript}

// keepOldScripts copies the scripts of an install whose package is about to be
// replaced, so that it starts as before if its update is cancelled or fails. One
// that it lacks is kept as an empty file, or the new package's would count as its own.
func (g *Game) keepOldScripts(f Folder, next *Pin) error {
	had, err := g.readReceipt(f)
	if err != nil {
		return err
	}
	if had == nil || !differs(had, next.Manifest.Version, next.archives()) {
		return g.dropOldScripts(f)
	}
	for _, name := range scripts {
		kept := gamedir.OldScriptPrefix + name
		if f.has(kept) {
			continue
		}
		var data []byte
		if f.has(name) && !f.hasFolder(name) {
			data, err = disk.ReadFile(g.FS, f.path(name), maxScriptBytes)
		}
		if err == nil {
			err = diskio.Replace(g.FS, g.path(kept), data)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *Game) dropOldScripts(f Folder) error {
	dropped := false
	for _, name := range scripts {
		if kept := gamedir.OldScriptPrefix + name; f.has(kept) {
			dropped = true
			if err := diskio.Remove(g.FS, f.path(kept)); err != nil {
				return err
			}
		}
	}
	if !dropped {
		return nil
	}
	return g.FS.SyncDir(g.Dir)
}
