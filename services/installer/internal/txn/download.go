package txn

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// Download is a package that is being replaced. Between BeginDownload and Commit
// or AbortDownload, someone else writes its files to their targets.
type Download struct {
	Pin *Pin
	// Targets has one item for each file of the manifest.
	Targets []Target
	// VersionFile is the content of version.ini where it need not be fetched, or nil.
	VersionFile []byte

	game *Game
}

// Target is where a file is written: archives in their places, and other files
// in gamedir.IncomingDir. The path is empty for version.ini.
type Target struct {
	Path string
	// Fresh means that nothing is there, nor at the file's own path.
	Fresh bool
}

// BeginDownload pins the manifest and parks version.ini, both durably, so that the
// package may be written. With thenInstall it also wants room to unpack it.
func (g *Game) BeginDownload(ctx context.Context, pin *Pin, thenInstall bool) (*Download, error) {
	f, err := g.Look()
	if err != nil {
		return nil, err
	}
	d := &Download{Pin: pin, game: g}
	for _, file := range pin.Manifest.Files {
		target := Target{Path: file.Path, Fresh: !f.has(gamedir.IncomingDir) && !f.has(root(file.Path))}
		if file.Path == gamedir.VersionFile {
			target.Path = ""
		} else if !gamedir.IsArchive(file.Path) {
			target.Path = path.Join(gamedir.IncomingDir, file.Path)
		}
		d.Targets = append(d.Targets, target)
	}
	if err := g.CheckDownload(f); err != nil {
		return nil, err
	}
	if f.HasArchive && !slices.ContainsFunc(pin.Manifest.Files, func(file manifest.File) bool { return gamedir.IsArchive(file.Path) }) {
		return nil, refuse("the copy of %s on the LAN has no archive, and would take away the one that is here", g.ID)
	}
	if err := d.checkRoom(f, thenInstall); err != nil {
		return nil, err
	}
	if err = d.begin(ctx, f); err == nil {
		err = d.clearArchives(ctx, f)
	}
	if err != nil {
		return nil, errors.Join(err, g.AbortDownload())
	}
	return d, nil
}

// CheckDownload says why no package may be put into the folder.
func (g *Game) CheckDownload(f Folder) error {
	if f.has(gamedir.VersionFile) && !f.Downloaded {
		return refuse("%s is not a plain file; move it elsewhere", f.path(gamedir.VersionFile))
	}
	if f.has(gamedir.IncomingDir) && !f.hasFolder(gamedir.IncomingDir) {
		return refuse("%s is not a plain folder; move it elsewhere", f.path(gamedir.IncomingDir))
	}
	isGame := f.Downloaded || f.Installed || f.hasETI() || f.has(gamedir.IntentFile) || f.unfinished()
	foreign := slices.IndexFunc(f.entries, func(entry fs.DirEntry) bool {
		name := gamedir.Fold(entry.Name())
		return !gamedir.IsLeftover(name) && !gamedir.IsUnfinished(name) && name != gamedir.WriteLockFile && !slices.Contains(debris, name)
	})
	if !isGame && foreign >= 0 {
		return refuse("%s holds %q but no game, so Lanspread will not write to it; move or rename that folder", g.Dir, f.entries[foreign].Name())
	}
	return nil
}

// MakeDir makes the game's folder, durably.
func (g *Game) MakeDir() error {
	if err := disk.MkdirAll(g.FS, g.Dir); err != nil {
		return err
	}
	return g.FS.SyncDir(g.Games)
}

func (d *Download) begin(ctx context.Context, f Folder) error {
	g := d.game
	here, err := g.Pinned(f)
	if err != nil {
		return err
	}
	mending := d.Pin.Indexed || here != nil && here.Manifest.Hash() == d.Pin.Manifest.Hash()
	if err := g.adopt(ctx, f, mending); err != nil {
		return err
	}
	if d.VersionFile, err = d.knownVersionFile(f, mending); err != nil {
		return err
	}
	if err := d.pruneIncoming(f); err != nil {
		return err
	}
	if err := g.storePin(f, d.Pin); err != nil {
		return err
	}
	return g.park(f)
}

// knownVersionFile spares a repair the need for a peer with the same line end.
func (d *Download) knownVersionFile(f Folder, mending bool) ([]byte, error) {
	m := &d.Pin.Manifest
	var candidates [][]byte
	if f.Downloaded {
		data, err := disk.ReadFile(d.game.FS, f.path(gamedir.VersionFile), gamedir.MaxVersionBytes)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, data)
	}
	// A restart sweeps the parked file, but its usual forms follow from the version.
	if mending {
		candidates = append(candidates, []byte(m.Version), []byte(m.Version+"\n"), []byte(m.Version+"\r\n"))
	}
	index, listed := m.Index(gamedir.VersionFile)
	for _, data := range candidates {
		if listed && holds(m.Files[index], data) {
			return data, nil
		}
	}
	return nil, nil
}

func (g *Game) park(f Folder) error {
	if !f.Downloaded {
		return nil
	}
	for _, sentinel := range f.spellings(gamedir.VersionFile) {
		if err := g.FS.Rename(sentinel, g.path(gamedir.VersionDiscarded)); err != nil {
			return err
		}
	}
	return g.FS.SyncDir(g.Dir)
}

// pruneIncoming deletes what an earlier download left and this one has no use for.
func (d *Download) pruneIncoming(f Folder) error {
	if !f.has(gamedir.IncomingDir) {
		return nil
	}
	fsys, incoming := d.game.FS, f.path(gamedir.IncomingDir)
	return diskio.Walk(fsys, incoming, nil, func(node diskio.Node) error {
		if i, listed := d.Pin.Manifest.Index(node.Path); listed && node.IsFile() && d.isIncoming(i) {
			return nil
		}
		return removeUnlessFilled(fsys, incoming, node)
	})
}

func (d *Download) isIncoming(index int) bool {
	return root(d.Targets[index].Path) == gamedir.IncomingDir
}

// AbortDownload sweeps what a download that did not commit leaves of version.ini.
// The old one does not come back, since the archives may have changed under it.
// The payload stays for the next attempt.
func (g *Game) AbortDownload() error {
	f, err := g.Look()
	if err != nil || !f.Exists {
		return err
	}
	// Were the parking lost to a power cut, the sweep would be no use.
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return err
	}
	for _, name := range debris {
		for _, path := range f.spellings(name) {
			if err := diskio.Remove(g.FS, path); err != nil {
				return err
			}
		}
	}
	if f.stoppedBeforeParking() {
		if err := disk.RemoveAll(g.FS, f.path(gamedir.IncomingDir)); err != nil {
			return err
		}
		if err := g.revertPin(f); err != nil {
			return err
		}
	}
	return g.FS.SyncDir(g.Dir)
}

// stoppedBeforeParking holds for a whole package with the beginnings of its successor.
func (f Folder) stoppedBeforeParking() bool {
	return f.Downloaded && (f.has(formerPinFile) || f.has(gamedir.IncomingDir))
}
