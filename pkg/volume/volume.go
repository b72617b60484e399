// Package volume tells a games folder that is gone from one that is only away,
// on an unplugged drive or a share that is down.
package volume

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/durable"
)

const (
	homesFile     = "volumes.json"
	formatVersion = 1
)

// ErrReplaced means that the path now leads to another folder, or to none on a
// disk that is still there.
var ErrReplaced = errors.New("the games folder was replaced")

// Disk is how the games folder is looked at.
type Disk interface {
	ReadDir(path string) ([]fs.DirEntry, error)
	Stat(path string) (fs.FileInfo, error)
}

// Volume is a games folder as it was found.
type Volume struct {
	disk             Disk
	dir, home, state string
	found            fs.FileInfo
}

// homes remembers the mount point under which each games folder was last seen.
type homes struct {
	durable.Format
	Mounts map[string]string `json:"mounts"`
}

func readHomes(state string) (known homes) {
	if durable.ReadJSON(filepath.Join(state, homesFile), formatVersion, &known) != nil || known.Mounts == nil {
		return homes{durable.Format{SchemaVersion: formatVersion}, map[string]string{}}
	}
	return known
}

// Find returns the games folder, and creates it unless it is away.
func Find(d Disk, dir, state string) (*Volume, error) {
	v := &Volume{disk: d, dir: dir, home: readHomes(state).Mounts[dir], state: state}
	if err := v.unmounted(); err != nil {
		return nil, err
	}
	err := os.MkdirAll(dir, 0o755)
	if err == nil {
		v.found, err = d.Stat(dir)
	}
	if err != nil {
		return nil, err
	}
	os.SameFile(v.found, v.found) // Windows reads a folder's identity at the first comparison.
	v.home = mountPoint(dir)
	return v, nil
}

// Remember notes the mount point for every later Find. Only library calls it, so
// that the note has one writer.
func (v *Volume) Remember() {
	if known := readHomes(v.state); known.Mounts[v.dir] != v.home {
		known.Mounts[v.dir] = v.home
		// Without the note, an absent drive looks like an empty one: nothing is lost.
		_ = durable.WriteJSON(filepath.Join(v.state, homesFile), formatVersion, known)
	}
}

// Check returns nil while the folder is the one that was found, ErrReplaced, or
// why it is away.
func (v *Volume) Check() error {
	now, err := v.disk.Stat(v.dir)
	switch {
	case err == nil && os.SameFile(v.found, now):
		return nil
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	}
	if err := v.unmounted(); err != nil {
		return err
	}
	return ErrReplaced
}

// unmounted sees through the empty folder that a drive leaves where it was mounted.
func (v *Volume) unmounted() error {
	entries, err := v.disk.ReadDir(v.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	inUse := slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return !strings.HasPrefix(entry.Name(), ".") })
	if !inUse && len(mountPoint(v.dir)) < len(v.home) {
		return fmt.Errorf("the drive or share at %s is not connected", v.home)
	}
	return nil
}

// mountPoint returns the root of the file system that holds path or would hold
// it, or "" where there is none.
func mountPoint(path string) string {
	for {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			return rootOf(resolved)
		}
		parent := filepath.Dir(path)
		if parent == path {
			return ""
		}
		path = parent
	}
}
