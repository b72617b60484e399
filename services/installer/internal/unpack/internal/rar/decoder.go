package rar

import (
	"context"
	"errors"
	"io"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/lz5"
)

const copyBufferSize = 512 << 10

type decoder struct {
	set    *set
	source source
	buffer []byte
	lz     lz5.Decoder
	legacy *legacyRun // nil unless the current run is of RAR 2 to 4
}

func newDecoder(s *set) *decoder { return &decoder{set: s, source: source{set: s}} }

func (d *decoder) Close() error { return errors.Join(d.lz.Close(), d.source.Close()) }

func (d *decoder) Decode(ctx context.Context, members []int, w io.Writer) error {
	started := false
	for n, i := range members {
		m := &d.set.Members[i]
		err := ctx.Err()
		if err == nil && m.Compressed && (!m.Solid || !started) {
			started, err = true, d.startRun(ctx, members[n:])
		}
		if err == nil {
			err = d.decode(ctx, i, w)
		}
		if err != nil {
			return archive.About(m.Name, err)
		}
	}
	return nil
}

// startRun prepares for the first of members and the solid ones that continue it.
func (d *decoder) startRun(ctx context.Context, members []int) error {
	var run []int
	var dictionary, size int64
	isLegacy := d.set.packed[members[0]].codec <= codec29
	for _, i := range members {
		m := &d.set.Members[i]
		if !m.Compressed {
			continue
		}
		if len(run) > 0 && !m.Solid {
			break
		}
		codec := d.set.packed[i].codec
		if err := unsupported(codec); err != nil {
			return err
		}
		if isLegacy != (codec <= codec29) {
			return archive.Damaged("solid files of different formats")
		}
		run = append(run, i)
		dictionary = max(dictionary, m.Dictionary)
		size += min(m.Size, archive.MaxDictionary)
	}
	if d.legacy = nil; isLegacy {
		d.legacy = newLegacyRun(ctx, &d.source, run)
		return nil
	}
	return d.lz.Reset(min(dictionary, size))
}

func (d *decoder) decode(ctx context.Context, i int, w io.Writer) error {
	m := &d.set.Members[i]
	switch {
	case !m.Compressed && d.set.packedSize(i) < m.Size:
		return archive.ErrShort
	case !m.Compressed && d.set.packedSize(i) > m.Size:
		return archive.ErrLong
	case !m.Compressed:
		return archive.CopyExactly(ctx, w, d.source.open(i), m.Size, d.copyBuffer(), func(err error) error { return err })
	case d.legacy != nil:
		return d.legacy.decodeNext(w, m.Size, d.copyBuffer())
	}
	return d.lz.Decode(ctx, w, d.source.open(i), m.Size, d.set.packed[i].codec == codec70)
}

func (d *decoder) copyBuffer() []byte {
	if d.buffer == nil {
		d.buffer = make([]byte, copyBufferSize)
	}
	return d.buffer
}
