package scan

import (
	"errors"
	"path/filepath"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

var errMissingOnShare = errors.New("its folder is missing from the network share")

// sighting is what the disk said in one look.
type sighting struct {
	// reached is true once the game's folder has been listed.
	reached bool
	// unchanged ends a glance.
	unchanged bool
	// outside marks a folder that no catalog has.
	outside bool
	isGame  bool
	glance  string
	facts   index.Facts
	files   []walk.File
	newest  time.Time
}

// observe does all of a look's reading of the disk. It may hang and end much
// later, so it changes nothing but the watch.
func (s *Scanner) observe(id string, r request, before game, beat func()) (seen sighting, err error) {
	record, known := s.Index.Record(id)
	folder, err := s.locate(id, r.folder)
	if folder == "" && err == nil {
		s.watcher.Watch(id, "")
		if known && s.Network && !r.settled && r.mode != rebuild {
			return seen, errMissingOnShare
		}
		return seen, s.Volume.Check()
	}
	var top walk.Top
	if err == nil {
		s.watchUnlessHeld(id, s.dirOf(folder))
		top, err = s.walker.Top(id, s.dirOf(folder))
	}
	if err != nil && !known && !s.Book.Admits(id, nil) {
		// What else lies in the games folder may be as unreadable as it likes.
		return sighting{outside: folder != "", facts: index.Facts{Folder: folder}}, nil
	} else if err != nil {
		return seen, err
	}
	beat()
	seen.reached, seen.facts.Folder = true, folder
	knownPin := record.Pin
	if r.mode >= rescan || r.settled {
		knownPin = nil
	}
	if seen.facts.Pin, err = s.walker.Pin(top, knownPin); err != nil {
		return seen, err
	}
	seen.outside = !s.Book.Admits(id, seen.facts.Pin)
	if seen.isGame = !seen.outside && top.IsGame(); !seen.isGame {
		return seen, nil
	}
	if seen.glance, err = s.walker.Glance(top, beat); err != nil {
		return seen, err
	}
	// What keeps a game from being offered may lie deeper than a glance sees.
	if r.mode == glance && seen.glance == before.glance && folder == record.Folder && before.isSound(record) {
		return sighting{unchanged: true}, nil
	}
	return seen, s.walkPackage(top, record, &seen, beat)
}

// locate returns the name of a game's folder, or "" if it has none.
func (s *Scanner) locate(id, folder string) (string, error) {
	if folder == "" {
		folders, err := s.walker.Folders(s.Dir)
		if folder = folders.ByID[id]; folder == "" || err != nil {
			return "", err
		}
	}
	// A link that leads nowhere fails here, as one to an unplugged drive should.
	info, err := s.Disk.Stat(s.dirOf(folder))
	if err == nil && !info.IsDir() {
		return "", nil
	}
	return folder, err
}

func (s *Scanner) walkPackage(top walk.Top, old index.Record, seen *sighting, beat func()) error {
	found, err := s.walker.Package(top, beat)
	if err != nil {
		return err
	}
	seen.files, seen.newest = found.Files, time.Unix(0, found.Newest)
	f := &seen.facts
	f.Fingerprint, f.Files, f.Size, f.Version = found.Fingerprint, len(found.Files), found.Size, found.Version
	f.Downloaded, f.Installed, f.HasServer = top.Downloaded, top.Installed, top.HasServer
	f.Unfinished, f.Link = found.Unfinished, found.Link
	if top.Installed {
		f.InstalledVersion = gamedir.InstalledVersion(filepath.Join(top.Dir, top.LocalName))
	}
	if f.Fingerprint == old.Fingerprint && f.Downloaded == old.Downloaded {
		f.Unfit = old.Unfit
	} else if top.Downloaded {
		if err := found.Check(top.ID); err != nil {
			f.Unfit = err.Error()
		}
	}
	return nil
}
