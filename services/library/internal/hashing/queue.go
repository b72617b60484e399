// Package hashing gives indexed files their chunk hashes, in the background.
//
// Workers claim rows from the index, hash them outside it, and store the results
// at least every few seconds, so a crash loses little even within one huge file.
// A game that somebody waits for goes first, and is hashed whatever else goes on.
package hashing

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/library/internal/disk"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

const maxWorkers = 4

// Config is what a Queue works with.
type Config struct {
	Index    *index.Index
	Disk     disk.Disk
	Patience time.Duration
	// Ended is told of a game with nothing left to claim, before it leaves the
	// queue. The fault is that of a file that could not be hashed.
	Ended func(id string, fault error)
	// Changed is told when the queue fills or empties.
	Changed func()
}

// Pace says how much of the machine hashing may take.
type Pace struct {
	Workers int
	// Paused leaves only the games that somebody waits for. GiveWay lets the others
	// creep on, so that a seed that is never idle still gets through them.
	Paused, GiveWay bool
}

// Queue holds the games that are being hashed.
type Queue struct {
	Config
	guard stall.Guard

	mu      sync.Mutex
	changed chan struct{}
	pace    Pace
	jobs    map[string]*job
	// finished is the size of the games that were done since the queue was last empty.
	finished int64
}

type job struct {
	id, dir   string
	size      int64
	done      atomic.Int64
	asked     bool
	notBefore time.Time
	// round rises whenever rows may have become pending; drained says that none is.
	round   int
	drained bool
	batches map[*batch]bool
	fault   error
}

// New makes a paused queue.
func New(config Config) *Queue {
	return &Queue{Config: config, guard: stall.Guard{Patience: config.Patience}, changed: make(chan struct{}), jobs: map[string]*job{}}
}

// Run hashes until ctx ends, and stores what it has by then.
func (q *Queue) Run(ctx context.Context) {
	var workers sync.WaitGroup
	for number := range maxWorkers {
		workers.Go(func() { q.work(ctx, number) })
	}
	workers.Wait()
}

// Add queues a game from the index, or has it taken up anew because its rows have
// changed. It rests first, for a game whose files are still being written.
func (q *Queue) Add(id, dir string, size int64, rest time.Duration) error {
	done, err := q.Index.Requeue(id)
	if err != nil {
		return err
	}
	q.edit(func() {
		j := q.jobs[id]
		if j == nil {
			j = &job{id: id, batches: map[*batch]bool{}}
			q.jobs[id] = j
		}
		j.dir, j.size, j.notBefore, j.fault = dir, size, time.Now().Add(rest), nil
		j.done.Store(done)
		j.restart()
	})
	return nil
}

func (j *job) restart() {
	j.round, j.drained = j.round+1, false
	for b := range j.batches {
		b.stale.Store(true)
		b.yield.Store(true)
	}
}

// Remove takes a game out, and has its files closed after the chunk in hand.
func (q *Queue) Remove(id string) {
	q.edit(func() {
		if j := q.jobs[id]; j != nil {
			j.restart()
			delete(q.jobs, id)
		}
	})
}

// Has reports whether a game is queued.
func (q *Queue) Has(id string) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.jobs[id] != nil
}

// Ask moves a game to the front, and returns how far it is.
func (q *Queue) Ask(id string) (progress contract.Progress, queued bool) {
	q.edit(func() {
		if j := q.jobs[id]; j != nil {
			j.asked, progress, queued = true, j.progress(), true
		}
	})
	return progress, queued
}

// SetPace takes effect after the chunks in hand.
func (q *Queue) SetPace(change func(*Pace)) { q.edit(func() { change(&q.pace) }) }

// Progress is in bytes, and counts from when the queue was last empty.
func (q *Queue) Progress() (progress contract.Progress, busy bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	progress = contract.Progress{Done: q.finished, Total: q.finished}
	for _, j := range q.jobs {
		progress.Done += j.progress().Done
		progress.Total += j.size
	}
	return progress, len(q.jobs) > 0
}

func (j *job) progress() contract.Progress {
	return contract.Progress{Done: min(j.done.Load(), j.size), Total: j.size}
}

// edit changes the queue, stops the batches that may no longer run, and wakes the workers.
func (q *Queue) edit(change func()) {
	q.mu.Lock()
	wasEmpty := len(q.jobs) == 0
	change()
	waited := q.waitedFor()
	for _, j := range q.jobs {
		for b := range j.batches {
			if allowed, creep := q.allows(b.worker, j, waited); !allowed || creep != b.creep {
				b.yield.Store(true)
			}
		}
	}
	empty := len(q.jobs) == 0
	if empty {
		q.finished = 0
	}
	close(q.changed)
	q.changed = make(chan struct{})
	q.mu.Unlock()
	if empty != wasEmpty {
		q.Changed()
	}
}

// waitedFor reports whether a game that somebody asked for needs the disk.
func (q *Queue) waitedFor() bool {
	for _, j := range q.jobs {
		if j.asked && !time.Now().Before(j.notBefore) {
			return true
		}
	}
	return false
}

func (q *Queue) allows(worker int, j *job, waited bool) (allowed, creep bool) {
	switch {
	case worker >= q.pace.Workers:
		return false, false
	case j.asked:
		return true, false
	case waited || q.pace.Paused:
		return false, false
	}
	return worker == 0 || !q.pace.GiveWay, q.pace.GiveWay
}

// before puts the game first that is nearest to being offered.
func (j *job) before(other *job) bool {
	return other == nil || cmp.Or(cmp.Compare(j.size-j.done.Load(), other.size-other.done.Load()), cmp.Compare(j.id, other.id)) < 0
}
