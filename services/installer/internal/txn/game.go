// Package txn holds every transaction on a game's folder, and their recovery. It
// knows nothing of the bus and touches the disk only through a disk.FS, so tests
// can fail each step or cut the power after it. docs/installs.md has the invariants.
//
// The caller keeps everyone else out of the folder, and has Recover succeed
// before any transaction.
package txn

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/saves"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// Game is one game's folder, which need not exist.
type Game struct {
	FS       disk.FS
	Unpacker unpack.Unpacker
	// Games is the games folder, and Dir the game's own in it, as the disk spells it.
	Games, ID, Dir string
	// Progress is told of long work, in bytes.
	Progress func(done, total int64)
	// Notes collects what the player should know besides the result.
	Notes []string
}

// Find returns the game with this ID.
func Find(fsys disk.FS, games, id string) (*Game, error) {
	entries, err := fsys.ReadDir(games)
	if err != nil {
		return nil, fmt.Errorf("read the games folder: %w", err)
	}
	if entry, ok := gamedir.Find(entries, id); ok {
		return At(fsys, games, entry.Name()), nil
	}
	return At(fsys, games, id), nil
}

// At returns the game in the folder with exactly this name.
func At(fsys disk.FS, games, name string) *Game {
	return &Game{
		FS: fsys, Unpacker: unpack.New(fsys), Progress: func(int64, int64) {},
		Games: games, ID: gamedir.Fold(name), Dir: filepath.Join(games, name),
	}
}

// Note adds a line for the player.
func (g *Game) Note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

func (g *Game) shelf() saves.Shelf { return saves.Shelf{FS: g.FS, Games: g.Games, ID: g.ID} }

func (g *Game) path(name string) string { return filepath.Join(g.Dir, name) }

// Folder is the top of a game's folder at one moment.
type Folder struct {
	gamedir.State
	Exists bool

	dir     string
	entries []fs.DirEntry
}

// Look reads the top of the game's folder.
func (g *Game) Look() (Folder, error) {
	entries, err := g.FS.ReadDir(g.Dir)
	folder := Folder{State: gamedir.StateOf(entries), Exists: err == nil, dir: g.Dir, entries: entries}
	if errors.Is(err, fs.ErrNotExist) {
		return folder, nil
	}
	return folder, err
}

// Local is the path of the install.
func (f Folder) Local() string { return f.path(gamedir.LocalDir) }

// path spells a name as the disk does, or as given where it is absent.
func (f Folder) path(name string) string {
	if entry, ok := gamedir.Find(f.entries, name); ok {
		name = entry.Name()
	}
	return filepath.Join(f.dir, name)
}

func (f Folder) has(name string) bool {
	_, ok := gamedir.Find(f.entries, name)
	return ok
}

// hasFolder is false for a link to one.
func (f Folder) hasFolder(name string) bool {
	entry, ok := gamedir.Find(f.entries, name)
	return ok && entry.Type() == fs.ModeDir
}

// spellings lists the paths of all entries that are name in some letter case.
func (f Folder) spellings(name string) (paths []string) {
	for _, entry := range f.entries {
		if gamedir.Fold(entry.Name()) == name {
			paths = append(paths, filepath.Join(f.dir, entry.Name()))
		}
	}
	return paths
}
