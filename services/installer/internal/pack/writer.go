package pack

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zip"
)

// level is a fast one: on a LAN, waiting for a smaller archive does not pay.
const level = 3

var errChanged = errors.New("the file changed while it was being packed")

type writer struct {
	folder   *Folder
	zip      *zip.Writer
	buffer   []byte
	progress func(done, total int64)
	done     int64
}

func newWriter(folder *Folder, to *zip.Writer, progress func(done, total int64)) *writer {
	deflater, _ := flate.NewWriter(nil, level) // only a wrong level fails
	to.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		deflater.Reset(w)
		return deflater, nil
	})
	if progress == nil {
		progress = func(int64, int64) {}
	}
	return &writer{folder: folder, zip: to, buffer: make([]byte, bufferSize), progress: progress}
}

func (w *writer) add(ctx context.Context, e *entry) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	header := &zip.FileHeader{Name: e.path, Modified: e.modified.UTC()}
	header.SetMode(portableMode(e.mode))
	if e.mode.IsRegular() {
		return w.addFile(ctx, e, header)
	}
	if e.mode.IsDir() {
		header.Name += "/"
	}
	content, err := w.zip.CreateHeader(header)
	if err == nil {
		_, err = io.WriteString(content, e.link)
	}
	return err
}

// portableMode keeps what unpacking uses: whether a file is read-only or a program.
func portableMode(mode fs.FileMode) fs.FileMode {
	if !mode.IsRegular() {
		return mode.Type() | 0o755
	}
	portable := 0o444 | mode&0o200
	if mode&0o111 != 0 {
		portable |= 0o111
	}
	return portable
}

func (w *writer) addFile(ctx context.Context, e *entry, header *zip.FileHeader) (err error) {
	file, err := w.folder.fsys.Open(w.folder.onDisk(e.path))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	if e.size > 0 {
		header.Method = zip.Deflate // which is quick to pass over what is compressed already
	}
	content, err := w.zip.CreateHeader(header)
	if err != nil {
		return err
	}
	for left := e.size; left > 0; {
		chunk := w.buffer[:min(left, bufferSize)]
		_, err := io.ReadFull(file, chunk)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return errChanged
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if _, err := content.Write(chunk); err != nil {
			return err
		}
		left, w.done = left-int64(len(chunk)), w.done+int64(len(chunk))
		w.progress(w.done, w.folder.Size)
	}
	info, err := file.Stat()
	if err == nil && (info.Size() != e.size || !info.ModTime().Equal(e.modified)) {
		return errChanged
	}
	return err
}
