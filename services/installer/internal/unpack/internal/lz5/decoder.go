// Package lz5 decodes the compression of RAR 5 and RAR 7: LZ77 with Huffman
// codes, in blocks, followed by optional filters. It exists because rardecode
// is slower than a gigabit link.
package lz5

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const (
	// step is how much is decoded between writes: little enough to stay in the cache.
	step = 256 << 10
	// margin is more than the longest match and what a wide copy spills past it.
	margin = 8 << 10
)

var errBadData = archive.Damaged("the compressed data makes no sense")

// Decoder decodes one file after another. Each continues the one before it,
// until Reset. The zero value is ready for Reset.
type Decoder struct {
	// window is a ring. It wraps between two symbols, at a different place each
	// lap, so that no match is split when it is written.
	window     []byte
	dictionary int // the greatest distance
	pos        int
	lapEnd     int // where the previous lap ended, or 0 in the first

	distances  [4]int
	lastLength int

	hasCodes                          bool
	main, distance, lowBits, repeated code

	in  input
	out output
}

// Reset forgets earlier files, and makes room for matches this far back.
func (d *Decoder) Reset(dictionary int64) error {
	d.dictionary = int(dictionary)
	if need := max(d.dictionary, step) + 2*margin; len(d.window) < need {
		if err := d.Close(); err != nil {
			return err
		}
		var err error
		if d.window, err = allocate(need); err != nil {
			return fmt.Errorf("there is not enough memory for its dictionary of %d MiB: %w", dictionary>>20, err)
		}
	}
	d.pos, d.lapEnd, d.distances, d.lastLength, d.hasCodes = 0, 0, [4]int{}, 0, false
	return nil
}

// Close frees the dictionary.
func (d *Decoder) Close() error {
	if d.window == nil {
		return nil
	}
	window := d.window
	d.window = nil
	return release(window)
}

// Decode writes the file of size bytes that r holds to w. rar7 selects the
// longer distances of RAR 7.
func (d *Decoder) Decode(ctx context.Context, w io.Writer, r io.Reader, size int64, rar7 bool) error {
	d.in.reset(r)
	d.out.reset(w, size)
	for first, last := true, false; !last; first = false {
		b, err := d.in.nextBlock()
		if first && size == 0 && errors.Is(err, archive.ErrShort) {
			return nil // an empty file needs no block
		}
		if err == nil {
			err = d.decodeBlock(ctx, &b, rar7)
		}
		if err != nil {
			return err
		}
		last = b.last
	}
	return d.out.finish()
}

func (d *Decoder) decodeBlock(ctx context.Context, b *block, rar7 bool) error {
	if b.hasCodes {
		d.hasCodes = d.readCodes(b, rar7)
	}
	if !d.hasCodes {
		return errBadData
	}
	for ctx.Err() == nil {
		if b.pos >= b.end {
			return nil
		}
		wrapAt := max(d.dictionary, step) + margin
		if d.pos >= wrapAt {
			d.pos, d.lapEnd = 0, d.pos
		}
		start := d.pos
		stop := d.decodeSymbols(b, min(start+step, wrapAt))
		if stop == badSymbol || b.pos > b.end {
			return errBadData
		}
		if err := d.out.write(d.window[start:d.pos]); err != nil {
			return err
		}
		if stop == filterSymbol && !d.out.readFilter(b) {
			return errBadData
		}
	}
	return ctx.Err()
}
