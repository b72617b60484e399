package walk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/disk"
)

// File is a package file under its path in the manifest.
type File struct {
	Path string
	contract.Stamp
}

// OnDisk is the path as the disk spells it.
func (f File) OnDisk() string { return cmp.Or(f.DiskPath, f.Path) }

// Package is what a walk found.
type Package struct {
	// Files are sorted by path.
	Files   []File
	Version string
	Size    int64
	// Newest is the latest time of a file, in nanoseconds since 1970.
	Newest int64
	// Fingerprint covers the version and each file's path, size and time.
	Fingerprint string
	// Unfinished is a file that Resilio is still filling, if there is one.
	Unfinished string
	// Link is a link or special file that was left out, if there is one. An
	// archive is named before others.
	Link string
	// TooMany is set, and Files is empty, for a package past the limit.
	TooMany bool
}

// Package walks everything below top. It calls beat after each answer of the disk.
func (w *Walker) Package(top Top, beat func()) (Package, error) {
	t := &tree{Walker: w, dir: top.Dir, beat: beat}
	t.visit("", top.entries)
	t.running.Wait()
	found := t.found
	switch {
	case errors.Is(t.err, errTooMany):
		found = Package{TooMany: true}
	case t.err != nil:
		return Package{}, t.err
	default:
		found.Files = respell(slices.Concat(t.batches...), top.spellings())
	}
	if top.Downloaded {
		data, err := disk.ReadFile(w.disk, top.Dir, top.VersionName, gamedir.MaxVersionBytes)
		if err != nil {
			return Package{}, err
		}
		found.Version = gamedir.ParseVersion(data)
	}
	slices.SortFunc(found.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	sum := newFingerprint()
	sum.add(found.Version, 0, 0)
	for _, file := range found.Files {
		sum.add(file.OnDisk(), file.Size, file.ModTime)
		found.Size += file.Size
		found.Newest = max(found.Newest, file.ModTime)
	}
	found.Fingerprint = sum.String()
	return found, nil
}

func respell(files []File, spellings map[string]string) []File {
	if len(spellings) == 0 {
		return files
	}
	for i, file := range files {
		if path, differs := spellings[file.Path]; differs {
			files[i].Path, files[i].DiskPath = path, file.Path
		}
	}
	return slices.DeleteFunc(files, func(file File) bool { return file.Path == "" })
}

// Check says why peers would refuse the package's manifest, or returns nil.
func (p Package) Check(id string) error {
	if p.TooMany {
		return fmt.Errorf("the package has more than the limit of %d files", manifest.MaxFiles)
	}
	draft := manifest.Manifest{ID: id, Version: p.Version, Files: make([]manifest.File, len(p.Files))}
	var blank []byte // Stands in for the hashes that are still to come.
	for i, found := range p.Files {
		file := manifest.File{Path: found.Path, Size: found.Size}
		if file.Size <= manifest.MaxFileSize {
			length := file.ChunkCount() * manifest.HashSize
			blank = slices.Grow(blank, length)
			file.Chunks = blank[:length]
		}
		draft.Files[i] = file
	}
	return draft.Check()
}
