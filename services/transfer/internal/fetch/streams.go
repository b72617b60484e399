package fetch

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// A further stream is opened when each has busyPipe requests waiting. While one
	// waits for the gate or a disk, another keeps the link full.
	busyPipe = 6
	// tcpPatience ends a TCP lane that has gone dead beside a working QUIC connection.
	tcpPatience = 2 * time.Second
)

var maxPipes = map[lane.Kind]int{lane.QUIC: 3, lane.TCP: 2}

// streams is the carrier that spreads requests over chunk streams on the better
// lane. The source lasts as long as the first stream, which brings a relay's news.
type streams struct {
	*source
	pipes   []*pipe
	choice  lane.Choice
	running sync.WaitGroup
	// opening is true while a further stream is opened, which happens after openAt.
	opening bool
	openAt  time.Time
}

func (s *source) drawByStreams() error {
	c := &streams{source: s}
	first, opened, err := c.open(lane.QUIC, false)
	if err != nil {
		return err
	}
	if opened.Partial && !s.match.Equal() {
		first.stream.Abort()
		return errOtherFiles
	}
	s.d.mu.Lock()
	c.pipes = append(c.pipes, first)
	s.join(opened, c)
	s.d.mu.Unlock()
	s.stop(first.run())
	// Whoever saw the source still running under the mutex has started its stream by now.
	s.d.mu.Lock()
	c.opening = true
	s.d.mu.Unlock()
	c.running.Wait()
	return s.ctx.Err()
}

func (c *streams) open(kind lane.Kind, extra bool) (*pipe, chunkwire.ChunksOpen, error) {
	var opened chunkwire.ChunksOpen
	ctx, cancel := context.WithTimeout(c.ctx, answerTimeout)
	defer cancel()
	var stream mesh.Stream
	var err error
	if kind == lane.TCP {
		stream, err = lane.Dial(ctx, c.d.Network, c.peer, c.opened.TCPPort)
	} else {
		stream, err = c.peer.Open(ctx)
	}
	if err != nil {
		return nil, opened, err
	}
	unhook := context.AfterFunc(ctx, stream.Abort)
	request := chunkwire.OpenChunks{GameID: c.d.files.ID, ManifestHash: c.match.Theirs.Hash, Relay: c.mayRelay(), Extra: extra}
	if err = wire.Write(stream, chunkwire.TypeOpenChunks, request); err == nil {
		err = chunkwire.Expect(stream, chunkwire.TypeChunksOpen, &opened)
	}
	if !unhook() {
		err = errSilent
	}
	if err != nil {
		stream.Abort()
		return nil, opened, err
	}
	return newPipe(c.source, kind, stream), opened, nil
}

// addPipe runs a further stream. Its end costs only its own requests.
func (c *streams) addPipe(kind lane.Kind) {
	p, _, err := c.open(kind, true)
	c.d.mu.Lock()
	defer c.d.mu.Unlock()
	if c.opening = false; err == nil {
		c.pipes = append(c.pipes, p)
		c.d.mu.Unlock()
		err = p.run()
		c.d.mu.Lock()
		c.pipes = slices.DeleteFunc(c.pipes, func(other *pipe) bool { return other == p })
		p.returnAll()
	}
	c.d.Log.Debug("a further stream ended", "peer", c.peer.ID, "lane", kind, "error", err)
	if c.openAt = time.Now().Add(time.Second); kind == lane.TCP {
		c.choice.Failed(time.Now())
	}
}

// emptiest returns the pipe on a lane with the fewest requests, and counts the lane's pipes.
func (c *streams) emptiest(kind lane.Kind) (best *pipe, count int) {
	for _, p := range c.pipes {
		if p.kind == kind {
			if count++; best == nil || len(p.owed) < len(best.owed) {
				best = p
			}
		}
	}
	return best, count
}

func (c *streams) next() *pipe {
	best, _ := c.emptiest(c.choice.Lane())
	if best == nil {
		best, _ = c.emptiest(lane.QUIC)
	}
	return best
}

func (c *streams) ready() bool            { return len(c.next().owed) < chunkwire.MaxWaiting }
func (c *streams) ask(pick schedule.Pick) { c.next().want(pick) }
func (c *streams) lane() lane.Kind        { return c.next().kind }

func (c *streams) cancel(chunk int) {
	for _, p := range c.pipes {
		p.cancel(chunk)
	}
}

func (c *streams) tend(now time.Time) {
	if c.opened.TCPPort != 0 && c.d.Settings.Get().Lane != string(lane.QUIC) {
		c.choice.Step(now, c.received, c.lane() == c.choice.Lane() && c.plan.Waiting() > 0)
	} else {
		c.choice = lane.Choice{}
	}
	kind := c.choice.Lane()
	best, count := c.emptiest(kind)
	for _, p := range c.pipes {
		if p.kind == lane.TCP && len(p.owed) > 0 && c.plan.Silence(now) > tcpPatience {
			p.stream.Abort()
		}
	}
	wanted := best == nil || len(best.owed) >= busyPipe && count < maxPipes[kind]
	if wanted && !c.opening && now.After(c.openAt) && c.ctx.Err() == nil {
		c.opening = true
		c.running.Go(func() { c.addPipe(kind) })
	}
}
