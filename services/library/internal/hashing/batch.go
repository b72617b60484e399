package hashing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/disk"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

const (
	// sliceLength is how long a batch runs before its results are stored.
	sliceLength = 2 * time.Second
	// A creeping batch rests this many times as long as it works, within a bound.
	creepRest    = 9
	maxCreepRest = 250 * time.Millisecond
)

// ErrChanged means that a file no longer has the size and time that were indexed.
var ErrChanged = errors.New("it is being changed")

// batch is one worker's turn on one game.
type batch struct {
	job           *job
	dir           string
	round, worker int
	disk          disk.Disk
	creep         bool
	// yield ends the batch early. A stale one no longer counts as progress.
	yield, stale atomic.Bool

	buffer   []byte
	deadline time.Time
	owed     time.Duration
}

// hash works through tasks until its time is up, and returns the first fault.
func (b *batch) hash(ctx context.Context, tasks []index.Task, beat func()) ([]index.Task, error) {
	var fault error
	b.deadline = time.Now().Add(sliceLength)
	for i := 0; i < len(tasks) && !b.over(ctx); i++ {
		task, before := &tasks[i], tasks[i].Done()
		if err := b.hashFile(ctx, task, beat); err != nil {
			b.count(before - task.Done())
			task.Failed, task.Chunks = true, nil
			if cause, ok := errors.AsType[*fs.PathError](err); ok {
				err = cause.Err
			}
			fault = cmp.Or(fault, fmt.Errorf("%s cannot be read: %w", task.OnDisk(), err))
		}
		beat()
	}
	return tasks, fault
}

func (b *batch) over(ctx context.Context) bool {
	return b.yield.Load() || ctx.Err() != nil || time.Now().After(b.deadline)
}

func (b *batch) count(bytes int64) {
	if !b.stale.Load() {
		b.job.done.Add(bytes)
	}
}

// hashFile adds at least one chunk, however slow the disk is.
func (b *batch) hashFile(ctx context.Context, task *index.Task, beat func()) error {
	awaitNextTick(ctx, time.Unix(0, task.ModTime))
	began := time.Now()
	file, err := b.disk.Open(b.dir, task.OnDisk())
	if errors.Is(err, fs.ErrNotExist) {
		return ErrChanged
	} else if err != nil {
		return err
	}
	defer file.Close()
	for more := true; more && task.Done() < task.Size; more = !b.over(ctx) {
		length := min(manifest.ChunkSize(task.Size), task.Size-task.Done())
		b.buffer = slices.Grow(b.buffer[:0], int(length))[:length]
		if _, err := file.ReadAt(b.buffer, task.Done()); errors.Is(err, io.EOF) {
			return ErrChanged
		} else if err != nil {
			return err
		}
		hash := manifest.HashChunk(b.buffer)
		task.Chunks = append(task.Chunks, hash[:]...)
		b.count(length)
		beat()
		b.rest(time.Since(began))
		began = time.Now()
	}
	// Nothing says that a file is finished, so its stamp is checked after the reading.
	info, err := file.Stat()
	if err == nil && (info.Size() != task.Size || info.ModTime().UnixNano() != task.ModTime) {
		err = ErrChanged
	}
	return err
}

func (b *batch) rest(worked time.Duration) {
	if b.owed += creepRest * worked; b.creep && b.owed > maxCreepRest/10 {
		time.Sleep(min(b.owed, maxCreepRest))
		b.owed = 0
	}
}

// awaitNextTick waits until another write would give a file another time. Before
// that, the file could change after its hashing and keep its stamp.
func awaitNextTick(ctx context.Context, modified time.Time) {
	tick := 20 * time.Millisecond
	if modified.Nanosecond() == 0 {
		tick = 2 * time.Second // FAT
	}
	if age := time.Since(modified); age >= 0 && age < tick {
		select {
		case <-ctx.Done():
		case <-time.After(tick - age):
		}
	}
}
