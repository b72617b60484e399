package walk

import (
	"io/fs"
	"strings"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

// Top is the first level of a game's folder.
type Top struct {
	gamedir.State
	ID, Dir   string
	HasServer bool
	// Pin is nil without a pinned manifest.
	Pin fs.DirEntry
	// entries are those that may belong to the package.
	entries []fs.DirEntry
}

// Top lists the first level of the game in dir.
func (w *Walker) Top(id, dir string) (Top, error) {
	entries, err := w.disk.ReadDir(dir)
	if err != nil {
		return Top{}, err
	}
	top := Top{State: gamedir.StateOf(entries), ID: id, Dir: dir}
	if pin, ok := gamedir.Find(entries, gamedir.PinFile); ok && pin.Type().IsRegular() {
		top.Pin = pin
	}
	_, top.HasServer = gamedir.Find(entries, gamedir.ServerScript)
	for _, entry := range entries {
		if !gamedir.IsReserved(entry.Name()) && !gamedir.IsLeftover(entry.Name()) {
			top.entries = append(top.entries, entry)
		}
	}
	return top, nil
}

// IsGame reports whether the folder shows any sign of being one.
func (t Top) IsGame() bool { return t.Downloaded || t.Installed || t.HasArchive }

// Glance is the cheap fingerprint: version.ini, the archives, the pin, the times
// of the first level's folders, and whether local/ is a folder.
func (w *Walker) Glance(top Top, beat func()) (string, error) {
	sum := newFingerprint()
	if top.Installed {
		sum.add(top.LocalName, 0, 0)
	}
	var telling []fs.DirEntry
	if top.Pin != nil {
		telling = append(telling, top.Pin)
	}
	for _, entry := range top.entries {
		if name := entry.Name(); entry.IsDir() || name == top.VersionName || isArchive(name) {
			telling = append(telling, entry)
		} else {
			sum.add(name, 0, 0)
		}
	}
	err := w.disk.Stamps(top.Dir, telling, func(entry fs.DirEntry, stamp contract.Stamp) {
		beat()
		sum.add(entry.Name(), stamp.Size, stamp.ModTime)
	})
	return sum.String(), err
}

// isArchive spares most names the regular expression.
func isArchive(name string) bool {
	last := name[len(name)-1]
	return (last|0x20 == 'i' || '0' <= last && last <= '9') && gamedir.IsArchive(name)
}

// spellings maps the disk's names for version.ini and the game's own archives to
// the manifest's. A name that lost to a better spelling maps to "".
func (t Top) spellings() map[string]string {
	spellings := map[string]string{}
	for _, entry := range t.entries {
		name := entry.Name()
		folded := gamedir.Fold(name)
		if name == folded || entry.IsDir() {
			continue
		}
		if folded == gamedir.VersionFile || strings.HasPrefix(folded, t.ID+".") && isArchive(folded) {
			if winner, _ := gamedir.Find(t.entries, folded); winner.Name() != name {
				folded = ""
			}
			spellings[name] = folded
		}
	}
	return spellings
}
