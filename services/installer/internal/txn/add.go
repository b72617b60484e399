package txn

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/pack"
)

// Source is a folder that becomes a game.
type Source struct {
	Dir, Title, Version string
	// Program is a slash-separated path inside Dir, or "".
	Program string
}

// CheckAdd says why no folder may be packed under this ID. Only a game that was
// packed here can be packed again.
func (g *Game) CheckAdd(f Folder) error {
	pin, err := g.Pinned(f)
	if err != nil {
		return err
	}
	if (f.Downloaded || f.Installed || f.hasETI()) && (pin == nil || !pin.Added) {
		return refuse("the ID %s belongs to the game in %s; choose another, or uninstall and remove that game", g.ID, g.Dir)
	}
	return g.CheckDownload(f)
}

// Add packs a folder and commits it as a download would. The package that is there
// stays whole until the new archive is.
func (g *Game) Add(ctx context.Context, source Source) (*Pin, error) {
	f, err := g.Look()
	if err != nil {
		return nil, err
	}
	if err := g.CheckAdd(f); err != nil {
		return nil, err
	}
	pin, err := g.packIncoming(ctx, source)
	if err != nil {
		return nil, errors.Join(err, disk.RemoveAll(g.FS, g.path(gamedir.IncomingDir)))
	}
	d := &Download{Pin: pin, game: g}
	for _, file := range pin.Manifest.Files {
		var target Target
		if file.Path != gamedir.VersionFile {
			target.Path = path.Join(gamedir.IncomingDir, file.Path)
		}
		d.Targets = append(d.Targets, target)
	}
	// What is left takes a moment, and a cancel in it would cost the old package.
	ctx = context.WithoutCancel(ctx)
	if err = d.begin(ctx, f); err == nil {
		err = d.Commit(ctx, []byte(source.Version))
	}
	if err != nil {
		return nil, errors.Join(err, g.AbortDownload())
	}
	return pin, nil
}

func (g *Game) packIncoming(ctx context.Context, source Source) (*Pin, error) {
	folder, err := pack.Scan(ctx, g.FS, source.Dir)
	if err != nil {
		return nil, err
	}
	if source.Program != "" && !folder.Has(source.Program) {
		return nil, refuse("the program %s is not a file in %s; mind its letter case", source.Program, source.Dir)
	}
	g.Notes = append(g.Notes, folder.Warnings...)
	incoming, name := g.path(gamedir.IncomingDir), g.ID+".eti"
	if err := disk.RemoveAll(g.FS, incoming); err != nil {
		return nil, err
	}
	r, err := g.room()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(r.add(name, folder.MaxArchiveSize(), 0), r.check("packing "+g.ID)); err != nil {
		return nil, err
	}
	if err := g.FS.Mkdir(incoming); err != nil {
		return nil, err
	}
	if err := folder.Pack(ctx, diskio.Join(incoming, name), g.Progress); err != nil {
		return nil, err
	}
	archive, err := g.hash(ctx, incoming, name)
	if err != nil {
		return nil, err
	}
	version, _ := manifest.HashFile(gamedir.VersionFile, int64(len(source.Version)), bytes.NewReader([]byte(source.Version))) // Memory can be read.
	m := manifest.Manifest{ID: g.ID, Version: source.Version, Program: source.Program, Files: []manifest.File{archive, version}}
	m.Sort()
	return &Pin{Pin: manifest.Pin{Title: source.Title, Added: true, Manifest: m}}, m.Check()
}

func (g *Game) hash(ctx context.Context, dir, name string) (file manifest.File, err error) {
	info, err := g.FS.Lstat(diskio.Join(dir, name))
	if err != nil {
		return file, err
	}
	err = diskio.Read(ctx, g.FS, diskio.Join(dir, name), func(content io.Reader) (err error) {
		file, err = manifest.HashFile(name, info.Size(), content)
		return err
	})
	return file, err
}
