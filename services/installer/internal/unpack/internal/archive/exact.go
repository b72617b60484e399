package archive

import (
	"context"
	"errors"
	"io"
)

var (
	// ErrShort means that a member's data ends before its declared size.
	ErrShort = Damaged("the file is shorter than declared")
	// ErrLong means that a member's data goes on past its declared size.
	ErrLong = Damaged("the file is longer than declared")
)

// CopyExactly copies size bytes through buffer. explain turns an error of r
// into one for the user.
func CopyExactly(ctx context.Context, w io.Writer, r io.Reader, size int64, buffer []byte, explain func(error) error) error {
	for size > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		n, err := r.Read(buffer[:min(size, int64(len(buffer)))])
		if _, err := w.Write(buffer[:n]); err != nil {
			return err
		}
		size -= int64(n)
		switch {
		case err == nil, size == 0 && errors.Is(err, io.EOF):
		case errors.Is(err, io.EOF):
			return ErrShort
		default:
			return explain(err)
		}
	}
	return nil
}
