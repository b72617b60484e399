package fetch

import (
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
	"github.com/lanspread/lanspread/services/transfer/internal/meter"
)

const (
	maxCells = 512
	// Origins of a chunk, as contract.Fetch.Map shows them.
	onDisk     = 1
	firstShare = 2
	// speedMemory is long enough for a figure that people can read.
	speedMemory = 2 * time.Second
)

// progress is what a download shows of itself.
type progress struct {
	chunks *layout.Layout
	bytes  contract.Progress
	speed  meter.Meter
	shares []*share
	cells  []cell
}

type share struct {
	contract.SourceShare
	origin int
	speed  meter.Meter
}

// cell finds the origin of most of its chunks by a running vote.
type cell struct{ chunks, arrived, origin, lead int }

func newProgress(chunks *layout.Layout) progress {
	p := progress{
		chunks: chunks, bytes: contract.Progress{Total: chunks.Size()},
		speed: meter.Meter{Memory: speedMemory}, cells: make([]cell, min(chunks.Count(), maxCells)),
	}
	for chunk := range chunks.Count() {
		p.cell(chunk).chunks++
	}
	return p
}

func (p *progress) cell(chunk int) *cell {
	return &p.cells[int64(chunk)*int64(len(p.cells))/int64(p.chunks.Count())]
}

func (p *progress) shareOf(peerID string) *share {
	index := slices.IndexFunc(p.shares, func(s *share) bool { return s.PeerID == peerID })
	if index < 0 {
		index = len(p.shares)
		p.shares = append(p.shares, &share{contract.SourceShare{PeerID: peerID}, firstShare + index, meter.Meter{Memory: speedMemory}})
	}
	return p.shares[index]
}

// add counts a chunk that was missing.
func (p *progress) add(chunk, origin int) {
	length := p.chunks.Length(chunk)
	p.bytes.Done += length
	if origin >= firstShare {
		from, now := p.shares[origin-firstShare], time.Now()
		from.Bytes += length
		from.speed.Add(length, now)
		p.speed.Add(length, now)
	}
	c := p.cell(chunk)
	if c.arrived++; c.lead == 0 {
		c.origin = origin
	}
	if c.lead--; c.origin == origin {
		c.lead += 2
	}
}

func (p *progress) row(now time.Time, moving bool) contract.Fetch {
	row := contract.Fetch{Progress: p.bytes, Map: make([]int, len(p.cells))}
	for i, c := range p.cells {
		if 2*c.arrived > c.chunks {
			row.Map[i] = c.origin
		}
	}
	for _, s := range p.shares {
		if s.Speed = 0; moving {
			s.Speed = s.speed.Speed(now)
		}
		row.Sources = append(row.Sources, s.SourceShare)
	}
	if speed := p.speed.Speed(now); moving && speed > 0 {
		row.Speed, row.SecondsLeft = speed, (p.bytes.Total-p.bytes.Done+speed-1)/speed
	}
	return row
}
