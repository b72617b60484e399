package zipfile

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const bufferSize = 256 << 10

type decoder struct {
	fsys    disk.FS
	path    string
	members []archive.Member
	data    []packed

	source   *source
	buffer   []byte
	buffered *bufio.Reader
	inflater io.Reader
}

func (d *decoder) Decode(ctx context.Context, members []int, w io.Writer) error {
	if d.source == nil {
		file, err := d.fsys.Open(d.path)
		if err != nil {
			return err
		}
		d.source = &source{ctx: ctx, file: file}
	}
	if d.buffer == nil {
		d.buffer, d.buffered = make([]byte, bufferSize), bufio.NewReaderSize(nil, bufferSize)
		d.inflater = flate.NewReader(d.buffered)
	}
	for _, i := range members {
		if err := d.decode(ctx, i, w); err != nil {
			return archive.About(d.members[i].Name, err)
		}
	}
	return nil
}

func (d *decoder) decode(ctx context.Context, i int, w io.Writer) error {
	var r io.Reader = io.NewSectionReader(d.source, d.data[i].offset, d.data[i].size)
	if d.members[i].Compressed && d.data[i].size > 0 {
		d.buffered.Reset(r)
		if err := d.inflater.(flate.Resetter).Reset(d.buffered, nil); err != nil {
			return err
		}
		r = d.inflater
	}
	if err := archive.CopyExactly(ctx, w, r, d.members[i].Size, d.buffer, d.source.explain); err != nil {
		return err
	}
	n, err := r.Read(d.buffer[:1])
	switch {
	case n > 0:
		return archive.ErrLong
	case err != nil && !errors.Is(err, io.EOF):
		return d.source.explain(err)
	}
	return nil
}

func (d *decoder) Close() error {
	if d.source == nil {
		return nil
	}
	return d.source.file.Close()
}
