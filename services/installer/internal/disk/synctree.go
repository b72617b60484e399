package disk

import (
	"context"
	"io/fs"
	"path/filepath"

	"golang.org/x/sync/errgroup"
)

// parallelFlushes is high because the disk merges flushes that wait together.
const parallelFlushes = 32

// flushEach flushes every file and folder beneath root, and follows no link.
func flushEach(root string) error {
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(parallelFlushes)
	walkErr := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case failed.Err() != nil:
			return filepath.SkipAll
		case entry.IsDir():
			group.Go(func() error { return pathError("sync", name, flushDir(name)) })
		case entry.Type().IsRegular():
			group.Go(func() error { return pathError("sync", name, flushFile(name)) })
		}
		return nil
	})
	if err := group.Wait(); err != nil {
		return err
	}
	return walkErr
}
