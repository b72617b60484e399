package txn

import (
	"encoding/json"
	"errors"
	"io/fs"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// formerPinFile describes the files that are still in place while a download is
// unfinished. It is empty where no pin did.
const formerPinFile = ".lanspread_manifest.old.json"

// Pin is a stored manifest.
type Pin struct {
	manifest.Pin
	// Indexed marks a manifest that was made from the files here, for a repair. It
	// may list a server's world, so it proves nothing about whose a file is.
	Indexed bool `json:"indexed,omitempty"`
}

// readPin returns nil for a pin that is missing or damaged.
func (g *Game) readPin(f Folder, name string) (*Pin, error) {
	if !f.has(name) {
		return nil, nil
	}
	data, err := disk.ReadFile(g.FS, f.path(name), manifest.MaxPinBytes)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var pin Pin
	switch err := durable.Decode(data, manifest.PinVersion, &pin); {
	case errors.Is(err, durable.ErrNewer):
		return nil, refuse("%s: %w", f.path(name), err)
	case err != nil || pin.Manifest.Check() != nil || pin.Manifest.ID != g.ID:
		return nil, nil
	}
	return &pin, nil
}

// Pinned returns the manifest of the package, or of the unfinished download. It
// returns nil for a package that came some other way.
func (g *Game) Pinned(f Folder) (*Pin, error) {
	pin, err := g.readPin(f, gamedir.PinFile)
	if pin == nil {
		return nil, err
	}
	version, err := g.Version(f)
	if err != nil || version != "" && version != pin.Manifest.Version {
		return nil, err
	}
	return pin, nil
}

// storePin keeps the former pin beside the new one.
func (g *Game) storePin(f Folder, pin *Pin) error {
	former, err := g.readPin(f, gamedir.PinFile)
	if err != nil {
		return err
	}
	// A game that was packed here stays in this PC's catalog.
	pin.Added = pin.Added || former != nil && former.Added
	data := pin.encode()
	if len(data) > manifest.MaxPinBytes {
		return refuse("the manifest of %s is larger than the limit of %d MiB", g.ID, manifest.MaxPinBytes>>20)
	}
	if !f.has(formerPinFile) && (f.Downloaded || former != nil || f.holdsInstall()) {
		if err := diskio.Replace(g.FS, g.path(formerPinFile), former.encode()); err != nil {
			return err
		}
	}
	return diskio.Replace(g.FS, g.path(gamedir.PinFile), data)
}

// revertPin takes back a pin whose download is given up. With no former pin beside
// it, a pin is that of the files in place, and stays.
func (g *Game) revertPin(f Folder) error {
	if !f.has(formerPinFile) {
		return nil
	}
	former, err := g.readPin(f, formerPinFile)
	if err != nil {
		return err
	}
	if former != nil {
		return g.FS.Rename(f.path(formerPinFile), f.path(gamedir.PinFile))
	}
	if err := diskio.Remove(g.FS, f.path(gamedir.PinFile)); err != nil {
		return err
	}
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return err
	}
	return diskio.Remove(g.FS, f.path(formerPinFile))
}

func (p *Pin) encode() []byte {
	if p == nil {
		return nil
	}
	p.SchemaVersion = manifest.PinVersion
	data, _ := json.Marshal(p) // Strings and numbers always encode.
	return append(data, '\n')
}

// archives names the content of the package's archives, or is "" where unknown.
func (p *Pin) archives() string {
	if p == nil || p.Indexed {
		return ""
	}
	var only manifest.Manifest
	for _, file := range p.Manifest.Files {
		if gamedir.IsArchive(file.Path) {
			only.Files = append(only.Files, file)
		}
	}
	return only.Hash()
}
