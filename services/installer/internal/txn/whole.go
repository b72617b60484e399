package txn

import (
	"errors"
	"io/fs"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// checkWhole refuses a package whose version.ini Resilio brought ahead of the rest.
func (g *Game) checkWhole() error {
	return diskio.Walk(unreadableIsEmpty{g.FS}, g.Dir, outsidePackage, func(node diskio.Node) error {
		if gamedir.IsUnfinished(node.Path) {
			return refuse("Resilio has not finished %s; let it finish, or delete that file if the package is whole", diskio.Join(g.Dir, node.Path))
		}
		return nil
	})
}

// unreadableIsEmpty keeps a folder of another user's, such as a server's, from
// stopping an install that has no need of it.
type unreadableIsEmpty struct{ disk.FS }

func (u unreadableIsEmpty) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := u.FS.ReadDir(name)
	if errors.Is(err, fs.ErrPermission) {
		return nil, nil
	}
	return entries, err
}
