package diskio

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Read hands use a file's content, which ends with an error once ctx does.
func Read(ctx context.Context, fsys disk.FS, path string, use func(io.Reader) error) error {
	file, err := fsys.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(reader{ctx, file}), file.Close())
}

type reader struct {
	ctx  context.Context
	from io.Reader
}

func (r reader) Read(p []byte) (int, error) {
	if err := context.Cause(r.ctx); err != nil {
		return 0, err
	}
	return r.from.Read(p)
}

// Copy makes to a new file with the content, mode and time of from. It syncs nothing.
func Copy(ctx context.Context, fsys disk.FS, from, to string) error {
	info, err := fsys.Lstat(from)
	if err != nil {
		return err
	}
	target, err := fsys.Create(to, info.Mode().Perm())
	if err != nil {
		return err
	}
	err = Read(ctx, fsys, from, func(content io.Reader) error {
		_, err := io.Copy(target, content)
		return err
	})
	if err := errors.Join(err, target.Close()); err != nil {
		return err
	}
	return fsys.Chtimes(to, info.ModTime())
}

// Share is Copy for a file that is about to be deleted. Where the disk has hard
// links it takes no time and no room.
func Share(ctx context.Context, fsys disk.FS, from, to string) error {
	if err := fsys.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	return Copy(ctx, fsys, from, to)
}
