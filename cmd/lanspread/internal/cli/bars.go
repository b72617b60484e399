package cli

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

const barWidth = 24

// barDisplay draws a bar for each game, on a terminal.
type barDisplay struct {
	screen *mpb.Progress
	mu     sync.Mutex
	bars   map[string]*bar
}

type bar struct {
	drawn *mpb.Bar
	stage atomic.Pointer[stage]
}

func newBarDisplay(out io.Writer) *barDisplay {
	return &barDisplay{screen: mpb.New(mpb.WithOutput(out)), bars: map[string]*bar{}}
}

func (d *barDisplay) update(id string, now stage) {
	d.mu.Lock()
	defer d.mu.Unlock()
	b := d.bars[id]
	if b == nil {
		b = &bar{}
		d.bars[id] = b
	}
	b.stage.Store(&now)
	if b.drawn == nil {
		// A total above 100 keeps the bar from completing at the end of the first phase.
		b.drawn = d.screen.AddBar(101, mpb.BarWidth(barWidth),
			mpb.PrependDecorators(decor.Name(plain(id), decor.WCSyncSpaceR), b.text(func(s stage) string { return s.phase }, decor.WCSyncSpaceR)),
			mpb.AppendDecorators(b.text(stage.figures)))
	}
	b.drawn.SetCurrent(int64(percent(now.progress)))
}

func (b *bar) text(of func(stage) string, layout ...decor.WC) decor.Decorator {
	return decor.Any(func(decor.Statistics) string { return plain(of(*b.stage.Load())) }, layout...)
}

func (d *barDisplay) finish(id string, lines []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if b := d.bars[id]; b != nil {
		b.drawn.Abort(true)
	}
	for _, line := range lines {
		printLine(d.screen, "%s", line)
	}
}

func (d *barDisplay) close() { d.screen.Wait() }
