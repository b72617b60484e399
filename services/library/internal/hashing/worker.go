package hashing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

func (q *Queue) work(ctx context.Context, worker int) {
	for ctx.Err() == nil {
		b, changed, rested := q.pick(worker)
		if b != nil {
			q.finish(b, q.process(ctx, b))
			continue
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-rested:
		}
	}
}

// pick returns the worker's next batch, or what to wait for.
func (q *Queue) pick(worker int) (b *batch, changed <-chan struct{}, rested <-chan time.Time) {
	q.mu.Lock()
	defer q.mu.Unlock()
	var best *job
	var rest time.Duration
	waited, now := q.waitedFor(), time.Now()
	for _, j := range q.jobs {
		switch allowed, _ := q.allows(worker, j, waited); {
		case !allowed || j.drained:
		case now.Before(j.notBefore):
			rest = min(cmp.Or(rest, time.Hour), j.notBefore.Sub(now))
		case j.before(best):
			best = j
		}
	}
	if best == nil {
		if rest > 0 {
			rested = time.After(rest)
		}
		return nil, q.changed, rested
	}
	b = &batch{job: best, dir: best.dir, round: best.round, worker: worker, disk: q.Disk}
	_, b.creep = q.allows(worker, best, waited)
	best.batches[b] = true
	return b, nil, nil
}

// outcome is how a batch ended.
type outcome struct {
	// drained means that there was nothing to claim, or that no more should be.
	drained bool
	fault   error
}

func (q *Queue) process(ctx context.Context, b *batch) outcome {
	claimed, err := q.Index.Claim(b.job.id)
	if len(claimed) == 0 {
		return outcome{true, err}
	}
	// The batch has a copy, because it may hang and write to it much later.
	tasks, err := stall.Run(&q.guard, b.job.id, func(beat func()) ([]index.Task, error) {
		return b.hash(ctx, slices.Clone(claimed), beat)
	})
	hung := tasks == nil
	if hung {
		b.yield.Store(true)
		tasks = claimed
	}
	if stored := q.Index.Apply(b.job.id, tasks); stored != nil {
		return outcome{true, stored}
	}
	return outcome{hung, err}
}

func (q *Queue) finish(b *batch, ended outcome) {
	j := b.job
	var last bool
	var round int
	var fault error
	q.edit(func() {
		delete(j.batches, b)
		if current := q.jobs[j.id]; current != nil && !ended.drained {
			// Rows may be pending again, also for a job that has replaced this one.
			current.round, current.drained = current.round+1, false
		} else if j.round == b.round || ended.fault != nil {
			j.drained = true
		}
		if !b.stale.Load() {
			j.fault = cmp.Or(j.fault, ended.fault)
		}
		last, round, fault = q.jobs[j.id] == j && j.drained && len(j.batches) == 0, j.round, j.fault
	})
	if !last {
		return
	}
	if _, err := q.Index.Seal(j.id); err != nil {
		fault = err
	}
	q.Ended(j.id, fault)
	q.edit(func() {
		if q.jobs[j.id] == j && j.round == round {
			delete(q.jobs, j.id)
			q.finished += j.size
		}
	})
}
