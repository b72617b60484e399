package manifest

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
)

// Limits of a package.
const (
	MaxFiles    = 200_000
	MaxFileSize = 2 << 40
)

// Windows may know a reserved name by a short alias such as LANSPR~1.JSO.
var reservedAlias = regexp.MustCompile(`^(local[^~]?|lanspr|versio|[a-z]{2}[0-9a-f]{4})~[0-9]+(\.[^.]{1,3})?$`)

// Check says why a manifest is unsafe to act on, or returns nil. Code that gets
// a checked manifest may join its paths to a game's folder and index its hashes.
func (m *Manifest) Check() error {
	if err := gamedir.CheckID(m.ID); err != nil {
		return err
	}
	if m.Version != gamedir.ParseVersion([]byte(m.Version)) {
		return fmt.Errorf("the version %.40q is not a date as YYYYMMDD", m.Version)
	}
	if m.Program != "" {
		if err := gamedir.CheckPath(m.Program); err != nil {
			return fmt.Errorf("the program to start: %w", err)
		}
	}
	if len(m.Files) > MaxFiles {
		return fmt.Errorf("the package has %d files; the limit is %d", len(m.Files), MaxFiles)
	}
	names := nameSet{}
	for i, file := range m.Files {
		if err := file.check(); err != nil {
			return err
		}
		if i > 0 && m.Files[i-1].Path >= file.Path {
			return fmt.Errorf("%q is listed twice or out of order", file.Path)
		}
		if err := names.add(file.Path); err != nil {
			return err
		}
	}
	index, found := m.Index(gamedir.VersionFile)
	if !found {
		return errors.New("the package has no version.ini at its root")
	}
	if m.Files[index].Size > gamedir.MaxVersionBytes {
		return fmt.Errorf("version.ini is larger than the limit of %d bytes", gamedir.MaxVersionBytes)
	}
	return nil
}

// CheckPath says why a package cannot hold a file at path, or returns nil.
func CheckPath(path string) error {
	if err := gamedir.CheckPath(path); err != nil {
		return err
	}
	if root, _, _ := strings.Cut(path, "/"); gamedir.IsReserved(root) || reservedAlias.MatchString(gamedir.Fold(root)) {
		return fmt.Errorf("the path %q uses a reserved name", path)
	}
	for name := range strings.SplitSeq(path, "/") {
		if gamedir.IsLeftover(name) || gamedir.IsUnfinished(name) {
			return fmt.Errorf("the path %q is another tool's leftover", path)
		}
	}
	return nil
}

func (f File) check() error {
	if err := CheckPath(f.Path); err != nil {
		return err
	}
	if f.Size < 0 || f.Size > MaxFileSize {
		return fmt.Errorf("%q has a size of %d bytes; the limit is 2 TiB", f.Path, f.Size)
	}
	if len(f.Chunks) != f.ChunkCount()*HashSize {
		return fmt.Errorf("%q does not have one hash for each chunk", f.Path)
	}
	return nil
}

// nameSet finds files and folders that would be one on a case-blind disk.
type nameSet map[nameKey]seenName

// A name is keyed by its folder's number, so deep paths cost no more than their length.
type nameKey struct {
	folder int
	folded string
}

type seenName struct {
	number   int
	spelling string
	isFile   bool
}

func (s nameSet) add(path string) error {
	folder := 0
	for rest, more := path, true; more; {
		var name string
		name, rest, more = strings.Cut(rest, "/")
		key := nameKey{folder, gamedir.Fold(name)}
		seen, found := s[key]
		switch {
		case !found && len(s) >= 2*MaxFiles:
			return fmt.Errorf("the package has more than the limit of %d files and folders", 2*MaxFiles)
		case !found:
			seen = seenName{len(s) + 1, name, !more}
			s[key] = seen
		case seen.isFile || !more || seen.spelling != name:
			return fmt.Errorf("the path %q collides with the name %q", path, seen.spelling)
		}
		folder = seen.number
	}
	return nil
}
