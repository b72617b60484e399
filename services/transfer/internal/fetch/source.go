package fetch

import (
	"context"
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/lane"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/schedule"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// giveUpAfter is the silence after which a source's streams are opened afresh.
const giveUpAfter = 20 * time.Second

var (
	errOtherFiles = errors.New("its copy has none of the missing files")
	errRetired    = errors.New("other players relay in its place")
	errFinished   = errors.New("it has finished its own download")
)

// source is one peer that a download draws on. The download's mutex guards it.
type source struct {
	d    *download
	peer *mesh.Peer
	// asRelay means that it is used as a fellow downloader, and not as a holder.
	// One that is retiring is asked nothing more.
	asRelay, retiring bool
	ctx               context.Context
	stop              context.CancelCauseFunc

	// These are set once it has accepted, and plan is nil before.
	match  layout.Match
	opened chunkwire.ChunksOpen
	plan   *schedule.Source

	share             *share
	received          int64
	began, lastUseful time.Time
	carrier           carrier
}

// carrier takes a source's requests to it. Its methods need the download's mutex.
type carrier interface {
	// ask is only called while ready.
	ready() bool
	ask(schedule.Pick)
	cancel(chunk int)
	lane() lane.Kind
	tend(now time.Time)
}

// startSource needs d.mu.
func (d *download) startSource(peer *mesh.Peer, asRelay bool, now time.Time) {
	holder := d.roster.holders[peer.ID]
	s := &source{d: d, peer: peer, asRelay: asRelay, match: d.files.Match(d.files.Layout), began: now, lastUseful: now}
	s.ctx, s.stop = context.WithCancelCause(d.ctx)
	d.roster.sources[peer.ID] = s
	d.workers.Go(func() {
		defer context.AfterFunc(peer.Context(), func() { s.stop(mesh.ErrGone) })()
		if asRelay || holder.ManifestHash == d.files.Hash {
			s.stop(s.draw())
		} else {
			s.stop(s.drawFromOtherCopy(holder))
		}
		d.mu.Lock()
		defer d.mu.Unlock()
		if s.plan != nil {
			d.plan.Leave(s.plan)
		}
		d.roster.left(s, context.Cause(s.ctx), time.Now())
		d.nudge()
	})
}

func (s *source) drawFromOtherCopy(holder contract.Holder) error {
	d := s.d
	theirs, _, err := d.manifestOf(s.ctx, d.files.ID, holder)
	if err != nil {
		return err
	} else if theirs == nil {
		return wire.Refuse(wire.Busy, "it is still hashing")
	}
	if s.match = d.files.Match(theirs); !s.sharesMissing() {
		return errOtherFiles
	}
	return s.draw()
}

func (s *source) mayRelay() bool {
	return s.match.Equal() && s.d.Settings.Get().Transfer.Relay && relays(s.peer)
}

func (s *source) draw() error {
	if s.peer.Has(chunkwire.FeatureStreams) {
		return s.drawByStreams()
	}
	return s.drawByRequests()
}

func (s *source) sharedChunks(yield func(int) bool) {
	for file := range s.d.files.Files {
		for chunk, end := s.d.files.Span(file); chunk < end && s.match.Shares(file); chunk++ {
			if !yield(chunk) {
				return
			}
		}
	}
}

func (s *source) sharesMissing() bool {
	s.d.mu.Lock()
	defer s.d.mu.Unlock()
	for chunk := range s.sharedChunks {
		if s.d.plan.Needs(chunk) {
			return true
		}
	}
	return false
}

// join enters a source that has accepted into the plan. It needs the download's mutex.
func (s *source) join(opened chunkwire.ChunksOpen, c carrier) {
	s.opened, s.carrier, s.plan = opened, c, s.d.plan.Join(opened.Partial)
	if !opened.Partial {
		for chunk := range s.sharedChunks {
			s.d.plan.Holds(s.plan, chunk, true)
		}
	}
	s.fill(time.Now())
}

// fill asks for as much as the plan allows. It needs the download's mutex.
func (s *source) fill(now time.Time) {
	for s.ctx.Err() == nil && !s.retiring && s.carrier.ready() {
		pick, found := s.d.plan.Next(s.plan, now)
		if !found {
			return
		}
		s.carrier.ask(pick)
	}
}

// tend needs the download's mutex.
func (s *source) tend(now time.Time) {
	if s.plan == nil {
		return
	}
	useful := s.d.plan.Useful(s.plan)
	if useful {
		s.lastUseful = now
	}
	switch {
	case s.retiring && s.plan.Waiting() == 0:
		s.stop(errRetired)
	case s.plan.Silence(now) > giveUpAfter:
		s.stop(errSilent)
	case !s.opened.Partial && !useful:
		s.stop(errOtherFiles)
	case !s.asRelay && now.Sub(s.lastUseful) > waitingAfter:
		// What it could not relay while it installed, it can serve now.
		s.stop(errFinished)
	}
	s.carrier.tend(now)
	s.fill(now)
}

func (s *source) speed(now time.Time) int64 {
	if s.share == nil {
		return 0
	}
	return s.share.speed.Speed(now)
}
