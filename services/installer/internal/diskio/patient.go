package diskio

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
)

// Patient waits up to limit for a file that another program holds, as a virus
// scanner does with each new one. Once ctx has ended it waits no more.
func Patient(ctx context.Context, fsys disk.FS, limit time.Duration) disk.FS {
	return patient{fsys, ctx, limit}
}

type patient struct {
	disk.FS
	ctx   context.Context
	limit time.Duration
}

func (p patient) retry(try func() error) error {
	for pause, left := 5*time.Millisecond, p.limit; ; pause = min(2*pause, 250*time.Millisecond) {
		err := try()
		if err == nil || !disk.IsHeld(err) || left <= 0 {
			return err
		}
		select {
		case <-p.ctx.Done():
			return err
		case <-time.After(pause):
			left -= pause
		}
	}
}

func (p patient) Rename(from, to string) error {
	return p.retry(func() error { return p.FS.Rename(from, to) })
}

func (p patient) Remove(name string) error {
	return p.retry(func() error { return p.FS.Remove(name) })
}

func (p patient) Open(name string) (disk.File, error) { return p.open(p.FS.Open, name) }

func (p patient) Edit(name string) (disk.File, error) { return p.open(p.FS.Edit, name) }

func (p patient) open(open func(string) (disk.File, error), name string) (file disk.File, err error) {
	err = p.retry(func() error {
		file, err = open(name)
		return err
	})
	return file, err
}
