// Package pack writes a folder as a ZIP archive that package unpack can install.
//
// The same files with the same times give the same bytes, on every system.
package pack

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zip"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

const bufferSize = 1 << 20

// Folder is a folder whose names have been checked, ready to be packed.
type Folder struct {
	Size     int64    // of all files together
	Warnings []string // what will be left out, and why

	fsys    disk.FS
	root    string
	entries []entry
}

// Has reports whether the archive will hold a file at this slash-separated path.
func (f *Folder) Has(path string) bool {
	for i := range f.entries {
		if f.entries[i].path == path {
			return f.entries[i].mode.IsRegular()
		}
	}
	return false
}

// MaxArchiveSize is a size that the archive will not exceed.
func (f *Folder) MaxArchiveSize() int64 {
	const perEntry, closing = 256, 128
	size := f.Size + f.Size/1000 + closing // Deflate can grow what does not compress
	for i := range f.entries {
		size += perEntry + int64(2*len(f.entries[i].path)+len(f.entries[i].link))
	}
	return size
}

// Pack writes the archive to a new file, and syncs its content. After a
// failure it deletes the file. progress, if set, is told the bytes read so far.
func (f *Folder) Pack(ctx context.Context, path string, progress func(done, total int64)) error {
	file, err := f.fsys.Create(path, 0o666)
	if err != nil {
		return err
	}
	if err = f.write(ctx, file, progress); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, f.fsys.Remove(path))
	}
	return nil
}

func (f *Folder) write(ctx context.Context, to io.Writer, progress func(done, total int64)) error {
	buffered := bufio.NewWriterSize(to, bufferSize)
	w := newWriter(f, zip.NewWriter(buffered), progress)
	for i := range f.entries {
		if err := w.add(ctx, &f.entries[i]); err != nil {
			return fmt.Errorf("pack %q: %w", f.entries[i].path, err)
		}
	}
	if err := w.zip.Close(); err != nil {
		return err
	}
	return buffered.Flush()
}
