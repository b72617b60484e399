package scan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

type findings []contract.Finding

func (f *findings) add(code string, severity contract.Severity, subject, message, remedy string) {
	*f = append(*f, contract.Finding{Code: code, Severity: severity, Subject: subject, Message: message, Remedy: remedy})
}

// Findings says which folders are not offered or not shown, and why.
func (s *Scanner) Findings() []contract.Finding {
	s.listUnusable()
	var f findings
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := cmp.Or(s.away, s.unlisted); err != nil {
		f.add("games_folder_away", contract.Problem, s.Dir,
			fmt.Sprintf("The games folder %s is out of reach: %v. Its games are not offered until it returns.", s.Dir, err),
			"Connect its drive or share, or choose another games folder.")
		return f
	}
	select {
	case <-s.started:
		if err := s.watcher.Fault(); err != nil {
			f.add("not_watching", contract.Warning, s.Dir,
				fmt.Sprintf("Changes in the games folder may take %.0f minutes to show: %v.", s.Fallback.Minutes(), err),
				"On Linux, raise fs.inotify.max_user_watches and fs.inotify.max_user_instances. To see a change at once, run: lanspread rescan")
		}
	default:
	}
	for _, id := range slices.Sorted(maps.Keys(s.games)) {
		record, _ := s.Index.Record(id)
		s.examine(&f, id, s.games[id], record)
	}
	for _, name := range slices.Sorted(maps.Keys(s.unusable)) {
		f.add("ignored_folder", contract.Info, name, fmt.Sprintf("The folder %q is ignored: %s.", name, s.unusable[name]), addRemedy)
	}
	return f
}

const addRemedy = "If it is a game, name the folder after its ID in the catalog, or pack it with: lanspread add"

// listUnusable is needed because no event is heeded for a name that is no ID.
func (s *Scanner) listUnusable() {
	if s.Away() != nil {
		return
	}
	stall.Within(syncTimeout, func() {
		folders, err := stall.Run(&s.guard, wholeFolder, func(func()) (walk.Folders, error) { return s.walker.Folders(s.Dir) })
		s.mu.Lock()
		defer s.mu.Unlock()
		if err == nil {
			s.unusable = folders.Unusable
		}
	})
}

func (s *Scanner) examine(f *findings, id string, g *game, record index.Record) {
	if errors.Is(g.unwalked, errNotStored) {
		f.add("index_not_stored", contract.Problem, id, fmt.Sprintf("%s is not offered as it is now: %v.", id, g.unwalked),
			fmt.Sprintf("Free some space on the disk that holds %s.", s.Index.Path))
		return
	}
	if err := cmp.Or(g.unreachable, g.unwalked); err != nil {
		f.add("game_unreadable", contract.Problem, id, fmt.Sprintf("%s cannot be scanned: %v.", id, err),
			"Make its folder readable. If it is gone from a share for good, run: lanspread rescan --rebuild")
		return
	}
	if g.pin != nil && g.pin.Fault != "" {
		f.add("stored_manifest_unusable", contract.Warning, id,
			fmt.Sprintf("The title and signatures that came with %s are not used: %s.", id, g.pin.Fault), "Download or add the game again.")
	}
	if g.outside {
		f.add("ignored_folder", contract.Info, g.folder, fmt.Sprintf("The folder %q is ignored: no catalog has the ID %s.", g.folder, id), addRemedy)
	}
	if !record.Downloaded {
		return
	}
	switch problem := s.problem(g, record); {
	case record.Unfinished != "":
		f.add("package_unfinished", contract.Warning, id, fmt.Sprintf("%s is not offered: %s.", id, problem),
			"Let Resilio finish, or delete that file and version.ini and download the game here.")
	case problem != "":
		f.add("package_unusable", contract.Problem, id, fmt.Sprintf("%s is not offered: %s.", id, problem),
			"Mend, rename or move away what is named; the game is then offered by itself.")
	case record.Link != "":
		f.add("link_left_out", contract.Info, id, fmt.Sprintf("%s is offered without %s, which is a link or a special file.", id, record.Link),
			"If the game needs it, put a copy of the file in its place.")
	}
	if record.Version == "" {
		f.add("version_unknown", contract.Warning, id,
			fmt.Sprintf("The version.ini of %s holds no date, so it counts as older than any other copy.", id),
			"Write the package's date into it as YYYYMMDD, such as 20251028.")
	}
}
