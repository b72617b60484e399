// Package walk reads what a game's folder holds. A walk is strict: if any part of
// the package cannot be read, it fails as a whole. It never enters local/.
package walk

import (
	"io/fs"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/library/internal/disk"
)

// On a share nearly all of a walk is waiting, so many requests are kept in flight.
const maxHelpers = 48

// Walker walks any number of games at once.
type Walker struct {
	disk    disk.Disk
	helpers chan struct{}
}

// New makes a Walker.
func New(d disk.Disk) *Walker { return &Walker{d, make(chan struct{}, maxHelpers)} }

// Folders is what the games folder holds.
type Folders struct {
	// ByID gives each possible game's folder as the disk spells it.
	ByID map[string]string
	// Unusable says by name why other folders can be no game.
	Unusable map[string]string
}

// Folders lists the games folder.
func (w *Walker) Folders(games string) (Folders, error) {
	entries, err := w.disk.ReadDir(games)
	folders := Folders{map[string]string{}, map[string]string{}}
	for _, entry := range entries {
		name := entry.Name()
		id := gamedir.Fold(name)
		if !mayBeFolder(entry) || isHousekeeping(id) {
			continue
		}
		if err := gamedir.CheckID(id); err != nil {
			folders.Unusable[name] = err.Error()
			continue
		}
		if rival, taken := folders.ByID[id]; taken {
			winner, loser := rival, name
			if name == id {
				winner, loser = name, rival
			}
			name, folders.Unusable[loser] = winner, "the folder "+winner+" has the same ID"
		}
		folders.ByID[id] = name
	}
	return folders, err
}

// Organisers link games in from other disks, by junction too.
func mayBeFolder(entry fs.DirEntry) bool {
	return entry.Type()&(fs.ModeDir|fs.ModeSymlink|fs.ModeIrregular) != 0
}

func isHousekeeping(folded string) bool {
	switch folded {
	case gamedir.LauncherDir, "lost+found", "$recycle.bin", "system volume information":
		return true
	}
	return strings.HasPrefix(folded, ".")
}
