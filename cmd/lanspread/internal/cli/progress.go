package cli

import (
	"cmp"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/client"
)

// lineInterval is how often a pipe is told of progress within one phase.
const lineInterval = 5 * time.Second

// display shows the progress of several games at once.
type display interface {
	update(id string, now stage)
	finish(id string, lines []string)
	close()
}

func (v invocation) newDisplay() display {
	switch {
	case v.json:
		return &lineDisplay{out: io.Discard}
	case isTerminal(v.out):
		return newBarDisplay(v.out)
	}
	return &lineDisplay{out: v.out}
}

// stage is what is shown of an operation.
type stage struct {
	phase, waiting string
	progress       client.Progress
	speed, seconds int64
}

func stageOf(ticket client.Ticket) stage {
	now := stage{phase: ticket.Operation.Phase, waiting: ticket.Operation.Waiting, progress: ticket.Operation.Progress}
	if transfer := ticket.Transfer; transfer != nil && transfer.State != "done" {
		now.progress, now.speed, now.seconds = transfer.Progress, transfer.Speed, transfer.SecondsLeft
		now.waiting = cmp.Or(now.waiting, transfer.Reason)
	}
	return now
}

func (s stage) String() string {
	if figures := s.figures(); figures != "" {
		return s.phase + ", " + figures
	}
	return s.phase
}

func (s stage) figures() string {
	if s.waiting != "" || s.progress.Total == 0 {
		return s.waiting
	}
	text := fmt.Sprintf("%d%% of %s", percent(s.progress), size(s.progress.Total))
	if s.speed > 0 {
		text += ", " + size(s.speed) + "/s"
	}
	if s.seconds > 0 {
		text += fmt.Sprintf(", %v left", time.Duration(s.seconds)*time.Second)
	}
	return text
}

// lineDisplay prints plain lines, for a pipe or a log.
type lineDisplay struct {
	out  io.Writer
	mu   sync.Mutex
	last map[string]printed
}

type printed struct {
	stage
	at time.Time
}

func (d *lineDisplay) update(id string, now stage) {
	d.mu.Lock()
	defer d.mu.Unlock()
	last := d.last[id]
	sameStep := now.phase == last.phase && (now.waiting == "") == (last.waiting == "")
	if now == last.stage || sameStep && time.Since(last.at) < lineInterval {
		return
	}
	if d.last == nil {
		d.last = map[string]printed{}
	}
	d.last[id] = printed{now, time.Now()}
	printLine(d.out, "%s: %s", id, now)
}

func (d *lineDisplay) finish(_ string, lines []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, line := range lines {
		printLine(d.out, "%s", line)
	}
}

func (*lineDisplay) close() {}
