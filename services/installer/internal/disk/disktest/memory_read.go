package disktest

import (
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Stat implements disk.FS.
func (m *Memory) Stat(name string) (fs.FileInfo, error) { return m.stat(name, true) }

// Lstat implements disk.FS.
func (m *Memory) Lstat(name string) (fs.FileInfo, error) { return m.stat(name, false) }

func (m *Memory) stat(name string, follow bool) (result fs.FileInfo, err error) {
	err = m.existing("stat", name, follow, func(p place) error {
		result = p.node.info(filepath.Base(name))
		return nil
	})
	return result, err
}

// Readlink implements disk.FS.
func (m *Memory) Readlink(name string) (target string, err error) {
	err = m.existing("readlink", name, false, func(p place) error {
		if p.node.mode&fs.ModeSymlink == 0 {
			return fs.ErrInvalid
		}
		target = string(p.node.data)
		return nil
	})
	return target, err
}

// ReadDir implements disk.FS.
func (m *Memory) ReadDir(name string) (entries []fs.DirEntry, err error) {
	err = m.existing("readdir", name, true, func(p place) error {
		if !p.node.mode.IsDir() {
			return syscall.ENOTDIR
		}
		for _, child := range slices.Sorted(maps.Keys(p.node.names)) {
			entries = append(entries, fs.FileInfoToDirEntry(p.node.names[child].info(child)))
		}
		return nil
	})
	return entries, err
}

// Space implements disk.FS.
func (m *Memory) Space(name string) (space disk.Space, err error) {
	err = m.existing("statfs", name, true, func(place) error {
		space = disk.Space{Free: m.free(), BlockSize: 1, Kind: m.Kind, MaxFile: m.MaxFile, ZeroFills: m.ZeroFills}
		return nil
	})
	return space, err
}
