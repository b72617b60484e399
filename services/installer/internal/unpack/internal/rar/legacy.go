package rar

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"
	"strings"

	"github.com/nwaples/rardecode/v2"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// legacyRun decodes members of RAR 2 to 4 that continue each other. rardecode
// takes only whole archives, so it reads them as one with plain, made-up headers.
type legacyRun struct {
	ctx     context.Context
	source  *source
	pending []int     // members whose headers rardecode has not read
	solid   bool      // the next of them is not the first
	current io.Reader // the rest of the last header, and its data
	reader  *rardecode.Reader
}

func newLegacyRun(ctx context.Context, source *source, members []int) *legacyRun {
	start := append([]byte(signature4), header4(main4, mainSolid4, make([]byte, 6))...)
	return &legacyRun{ctx: ctx, source: source, pending: members, current: bytes.NewReader(start)}
}

func (r *legacyRun) decodeNext(w io.Writer, size int64, buffer []byte) error {
	err := guarded(func() (err error) {
		if r.reader == nil {
			if r.reader, err = rardecode.NewReader(r, rardecode.BufferSize(nearReadAhead), rardecode.SkipCheck); err != nil {
				return err
			}
		}
		_, err = r.reader.Next()
		return err
	})
	if err != nil {
		return r.explain(err)
	}
	return archive.CopyExactly(r.ctx, w, guardedReader{r.reader}, size, buffer, r.explain)
}

func (r *legacyRun) explain(err error) error {
	if errors.Is(err, rardecode.ErrShortFile) {
		return archive.ErrShort
	}
	return cmp.Or(r.ctx.Err(), r.source.failed, archive.Damaged("%s", strings.TrimPrefix(err.Error(), "rardecode: ")))
}

// Read gives rardecode the made-up archive.
func (r *legacyRun) Read(p []byte) (int, error) {
	for r.ctx.Err() == nil {
		n, err := r.current.Read(p)
		if n > 0 {
			return n, nil
		}
		if !errors.Is(err, io.EOF) || len(r.pending) == 0 {
			return 0, err
		}
		i := r.pending[0]
		r.current = io.MultiReader(bytes.NewReader(r.fileHeader(i)), r.source.open(i))
		r.pending, r.solid = r.pending[1:], true
	}
	return 0, r.ctx.Err()
}

func (r *legacyRun) fileHeader(i int) []byte {
	s := r.source.set
	packed, size, codec := s.packedSize(i), s.Members[i].Size, s.packed[i].codec
	if codec == codec29 {
		// rardecode shrinks its window to the file, and then drops a filter that
		// is as long as the window. This format marks its own end.
		size++
	}
	flags := uint16(hasData4|large4) | uint16(bits.Len64(uint64(s.Members[i].Dictionary>>17)))<<5
	if r.solid {
		flags |= solid4
	}
	const name = "x"
	body := make([]byte, 33, 33+len(name))
	binary.LittleEndian.PutUint32(body[0:], uint32(packed))
	binary.LittleEndian.PutUint32(body[4:], uint32(size))
	body[17], body[18], body[19] = codec, stored4+1, byte(len(name))
	binary.LittleEndian.PutUint32(body[25:], uint32(packed>>32))
	binary.LittleEndian.PutUint32(body[29:], uint32(size>>32))
	return header4(file4, flags, append(body, name...))
}

func header4(kind byte, flags uint16, body []byte) []byte {
	header := binary.LittleEndian.AppendUint16([]byte{0, 0, kind}, flags)
	header = append(binary.LittleEndian.AppendUint16(header, uint16(7+len(body))), body...)
	binary.LittleEndian.PutUint16(header, uint16(crc32.ChecksumIEEE(header[2:])))
	return header
}

// guarded turns a panic of rardecode, which damaged data can cause, into an error.
func guarded(call func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the compressed data makes no sense")
		}
	}()
	return call()
}

type guardedReader struct{ io.Reader }

func (g guardedReader) Read(p []byte) (n int, err error) {
	err = guarded(func() (err error) {
		n, err = g.Reader.Read(p)
		return err
	})
	return n, err
}
