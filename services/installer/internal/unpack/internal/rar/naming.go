package rar

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

var (
	partName = regexp.MustCompile(`(?i)^(.*\.part)([0-9]{1,9})(\.[^.]+)$`)
	oldName  = regexp.MustCompile(`(?i)^(.*\.)([r-y])([0-9][0-9])$`)
)

// FirstPart returns "game.part01.eti" for "game.part07.eti", and any other name as it is.
func FirstPart(name string) string {
	if m := partName.FindStringSubmatch(name); m != nil {
		return fmt.Sprintf("%s%0*d%s", m[1], len(m[2]), 1, m[3])
	}
	return name
}

// SetName returns "game" for "game.eti" and for "game.part07.eti".
func SetName(name string) string {
	if m := partName.FindStringSubmatch(name); m != nil {
		return m[1][:len(m[1])-len(".part")]
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// nextName counts game.part1.eti, game.part2.eti, … or game.eti, game.r00, …, game.r99, game.s00.
func nextName(name string) string {
	if m := partName.FindStringSubmatch(name); m != nil {
		number, _ := strconv.Atoi(m[2]) // the pattern allows only digits
		return fmt.Sprintf("%s%0*d%s", m[1], len(m[2]), number+1, m[3])
	}
	m := oldName.FindStringSubmatch(name)
	if m == nil {
		return strings.TrimSuffix(name, filepath.Ext(name)) + ".r00"
	}
	number, _ := strconv.Atoi(m[3])
	return fmt.Sprintf("%s%c%02d", m[1], rune(m[2][0])+rune((number+1)/100), (number+1)%100)
}

// findNext returns the path of the volume after path, in any letter case, and
// whether it is there.
func findNext(fsys disk.FS, path string) (string, bool, error) {
	dir, name := filepath.Dir(path), nextName(filepath.Base(path))
	if _, err := fsys.Stat(filepath.Join(dir, name)); err == nil {
		return filepath.Join(dir, name), true, nil
	}
	entries, err := fsys.ReadDir(dir)
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), name) {
			return filepath.Join(dir, entry.Name()), true, nil
		}
	}
	return filepath.Join(dir, name), false, err
}
