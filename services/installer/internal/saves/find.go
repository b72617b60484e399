// Package saves keeps the player's files through updates and uninstalls: it finds
// them, carries them into a new install, and sets aside what has no place there.
// It never changes the install that it takes them from.
package saves

import (
	"context"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
)

// Item is a file, link or empty folder of the player's.
type Item struct {
	diskio.Node
	// Shipped is what the package had at this path, or nil.
	Shipped *receipt.File
}

// Files are the player's files beneath Dir.
type Files struct {
	Dir   string
	Items []Item
}

// Find lists everything beneath dir that is not as it was shipped.
func Find(ctx context.Context, fsys disk.FS, dir string, shipped []receipt.File) (Files, error) {
	files := Files{Dir: dir}
	index, comparer := receipt.IndexOf(shipped), receipt.Comparer{FS: fsys, Dir: dir}
	err := diskio.Walk(fsys, dir, gamedir.IsOwn, func(node diskio.Node) error {
		// Sockets and pipes hold nothing, and other folders come with their content.
		if !node.IsFile() && node.Link == "" && !node.Empty {
			return context.Cause(ctx)
		}
		original := index.Find(node.Path)
		same, err := comparer.Matches(ctx, node, original)
		if !same {
			files.Items = append(files.Items, Item{node, original})
		}
		return err
	})
	return files, err
}

// Paths lists the files and links.
func (f Files) Paths() (paths []string) {
	for _, item := range f.Items {
		if !item.IsFolder() {
			paths = append(paths, item.Path)
		}
	}
	return paths
}
