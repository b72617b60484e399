package unpack

import "sync"

// progressStep keeps 72,000 small files from making as many reports.
const progressStep = 256 << 10

type progress struct {
	report func(done, total int64)
	total  int64

	mu             sync.Mutex
	done, reported int64
}

func newProgress(report func(done, total int64), total int64) *progress {
	if report == nil {
		report = func(int64, int64) {}
	}
	report(0, total)
	return &progress{report: report, total: total}
}

// add counts n more bytes. What is reported never goes back, though the count may.
func (p *progress) add(n int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done += n
	if p.done >= min(p.reported+progressStep, p.total) && p.done > p.reported {
		p.reported = p.done
		p.report(p.done, p.total)
	}
}
