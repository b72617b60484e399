package disk

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

// Stamps implements Disk. A listing has the stamps already, but NTFS updates them
// late for a file that is open or has a second name. That matters most for
// archives, so they are asked themselves.
func (OS) Stamps(dir string, entries []fs.DirEntry, found func(fs.DirEntry, contract.Stamp)) error {
	for _, entry := range entries {
		info, err := entry.Info()
		if gamedir.IsArchive(entry.Name()) {
			info, err = os.Lstat(filepath.Join(dir, entry.Name()))
		}
		if err != nil {
			return err
		}
		found(entry, contract.Stamp{Size: info.Size(), ModTime: info.ModTime().UnixNano()})
	}
	return nil
}
