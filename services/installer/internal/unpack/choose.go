package unpack

import (
	"cmp"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/rar"
)

const extension = ".eti"

// Choose returns the paths of the archives that make up the install of the game
// in dir: <id>.eti, then the other *.eti by name, except those that the package's
// scripts unpack themselves. A set of volumes appears once, as its first, even
// if that one is missing.
func Choose(fsys disk.FS, dir, id string) ([]string, error) {
	names, err := fileNames(fsys, dir)
	if err != nil {
		return nil, err
	}
	firsts, err := firstVolumes(fsys, dir, names, id)
	if err != nil {
		return nil, err
	}
	isExtra := func(name string) bool { return gamedir.Fold(rar.SetName(name)) != gamedir.Fold(id) }
	var scripts string
	if slices.ContainsFunc(firsts, isExtra) {
		if scripts, err = readScripts(fsys, dir, names, id); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(firsts, func(a, b string) int { return cmp.Compare(gamedir.Fold(a), gamedir.Fold(b)) })
	var main, extra []string
	for _, name := range firsts {
		if !isExtra(name) {
			main = append(main, filepath.Join(dir, name))
		} else if !mentions(scripts, name) {
			extra = append(extra, filepath.Join(dir, name))
		}
	}
	return append(main, extra...), nil
}

func fileNames(fsys disk.FS, dir string) ([]string, error) {
	entries, err := fsys.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		// macOS leaves a "._" twin of each file on a FAT or exFAT disk.
		if !entry.IsDir() && !gamedir.IsReserved(name) && !gamedir.IsLeftover(name) && !strings.HasPrefix(name, "._") {
			names = append(names, name)
		}
	}
	return names, err
}

// firstVolumes returns one name for each archive or set.
func firstVolumes(fsys disk.FS, dir string, names []string, id string) ([]string, error) {
	firsts := map[string]string{}  // by their folded names
	implied := map[string]string{} // the same, for the first volumes that later ones call for
	for _, name := range names {
		first := rar.FirstPart(name)
		switch {
		case !gamedir.IsArchive(name):
			continue
		case !strings.EqualFold(filepath.Ext(name), extension):
			// Another archive's .r00 may as well belong to a .rar that a script uses.
			if first = id + extension; !strings.EqualFold(rar.SetName(name), id) {
				continue
			}
		case first != name:
			alone, err := rar.StandsAlone(fsys, filepath.Join(dir, name))
			if err != nil {
				return nil, err
			}
			if alone {
				first = name
			}
		}
		switch key := padding.ReplaceAllString(gamedir.Fold(first), ".part"); {
		case first != name:
			implied[key] = first
		case firsts[key] == "" || name == id+extension:
			firsts[key] = name
		}
	}
	maps.Copy(implied, firsts)
	return slices.Collect(maps.Values(implied)), nil
}

// padding differs between part9 and part10 of one set.
var padding = regexp.MustCompile(`\.part0+`)
