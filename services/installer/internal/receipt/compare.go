package receipt

import (
	"context"
	"io"
	"path/filepath"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// trustTimeAbove is the size past which an unchanged time stands for unchanged
// content, so that an uninstall need not read 80 GB. Files as small as a save are
// always read: a game can write one without moving its time.
const trustTimeAbove = 64 << 20

const maxBuffer = 256 << 10

// Comparer compares what is in an install with what was shipped.
type Comparer struct {
	FS  disk.FS
	Dir string
	// Thorough reads every file, whatever its time.
	Thorough bool

	buffer []byte
}

// Matches reports whether node still is what shipped, which may be nil, describes.
func (c *Comparer) Matches(ctx context.Context, node diskio.Node, shipped *File) (bool, error) {
	switch {
	case shipped == nil:
		return false, nil
	case node.IsFolder() || shipped.Folder:
		return node.IsFolder() && shipped.Folder, nil
	case !node.IsFile() || shipped.Link != "":
		return node.Link != "" && filepath.ToSlash(node.Link) == shipped.Link, nil
	}
	path := diskio.Join(c.Dir, node.Path)
	info, err := c.FS.Lstat(path)
	if err != nil || info.Size() != shipped.Size {
		return false, err
	}
	if !c.Thorough && shipped.Size > trustTimeAbove && info.ModTime().UnixNano() == shipped.Modified {
		return true, nil
	}
	if size := min(shipped.Size+1, maxBuffer); int64(len(c.buffer)) < size {
		c.buffer = make([]byte, size)
	}
	var sum unpack.Hasher
	err = diskio.Read(ctx, c.FS, path, func(content io.Reader) error {
		_, err := io.CopyBuffer(&sum, content, c.buffer)
		return err
	})
	return err == nil && sum.Checksum().Matches(shipped.Checksum), err
}
