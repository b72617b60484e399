package unpack

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// chooseDecoder settles whether unrar decodes s, and fails if nothing can.
func (u *unpacker) chooseDecoder(ctx context.Context, s *source) (err error) {
	if !s.IsRAR || u.builtIn && s.Unsupported == nil {
		return nil
	}
	if s.unrar, err = u.usableUnrar(ctx); err != nil && s.Unsupported != nil {
		return fmt.Errorf("%w, and %w", s.Unsupported, err)
	}
	return err
}

// extract writes the files whose content s holds. Data that the built-in
// decoder finds damaged may only be beyond it, so unrar gets a second try.
func (u *unpacker) extract(ctx context.Context, stage *staging, s *source) error {
	before := stage.progress.done
	err := stage.extract(ctx, s)
	if !errors.Is(err, ErrDamaged) || !s.IsRAR || s.unrar != "" {
		return err
	}
	if s.unrar, _ = u.usableUnrar(ctx); s.unrar == "" {
		return err
	}
	stage.progress.done = before
	if undoErr := stage.undo(s); undoErr != nil {
		return errors.Join(err, undoErr)
	}
	if again := stage.extract(ctx, s); !errors.Is(again, ErrDamaged) {
		return again
	}
	return err
}

func (s *staging) undo(from *source) error {
	for _, i := range from.fileOf {
		if i == none || s.root == "" {
			continue
		}
		if err := s.fsys.Remove(s.path(s.Files[i].Path)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (s *staging) extract(ctx context.Context, from *source) error {
	batches, newDecoder := from.batches(), from.NewDecoder
	if from.unrar != "" && len(batches) > 0 {
		batches, newDecoder = from.everyFile(), func() archive.Decoder { return unrarDecoder{from} }
	}
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range from.decoderCount(len(batches)) {
		group.Go(func() (err error) {
			decoder := newDecoder()
			defer func() { err = errors.Join(err, decoder.Close()) }()
			for err == nil {
				next := taken.Add(1) - 1
				if next >= int64(len(batches)) {
					break
				}
				if next%int64(len(batches)/collections+1) == 0 {
					collect(len(from.Members))
				}
				err = s.extractBatch(ctx, from, decoder, batches[next])
			}
			return err
		})
	}
	return group.Wait()
}

// pipeFrom is the size from which decoding and writing a batch get a core each.
const pipeFrom = 32 << 20

func (s *staging) extractBatch(ctx context.Context, from *source, decoder archive.Decoder, b batch) error {
	out := &splitter{staging: s, source: from, members: b.members}
	var err error
	if b.size < pipeFrom {
		err = decoder.Decode(ctx, b.members, out)
	} else {
		piped := newPipe(out)
		err = decoder.Decode(ctx, b.members, piped)
		piped.Close()
	}
	return out.finish(err)
}
