//go:build unix

package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Stamps implements Disk. It asks relative to the open folder, because resolving
// each file's whole path would be most of a walk's work.
func (OS) Stamps(dir string, entries []fs.DirEntry, found func(fs.DirEntry, contract.Stamp)) error {
	folder, err := os.OpenFile(dir, os.O_RDONLY|unix.O_DIRECTORY|unix.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer folder.Close()
	fd := int(folder.Fd())
	var stat unix.Stat_t
	for _, entry := range entries {
		err := error(unix.EINTR)
		for errors.Is(err, unix.EINTR) {
			err = unix.Fstatat(fd, entry.Name(), &stat, unix.AT_SYMLINK_NOFOLLOW)
		}
		if err != nil {
			return &fs.PathError{Op: "stat", Path: filepath.Join(dir, entry.Name()), Err: err}
		}
		found(entry, contract.Stamp{Size: stat.Size, ModTime: stat.Mtim.Nano()})
	}
	return nil
}
