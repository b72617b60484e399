package schedule

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// room simulates PCs on one switch, each with the real Scheduler, Queue and Ledger.
// Every link is full duplex and shared fairly among the streams that cross it.
// Requests take one step to travel, and a relay's news takes haveDelay.
type room struct {
	chunks    int
	chunkSize int64
	step      time.Duration
	random    *rand.Rand

	now     time.Time
	pcs     []*simPC
	streams []*simStream
}

const haveDelay = 20 * time.Millisecond

type simPC struct {
	id string
	// rate is its link's, in bytes a second.
	rate   float64
	plan   *Scheduler
	ledger *Ledger
	log    []int
	from   map[*Source]*simStream
	done   time.Duration
	// sent and received count bytes.
	sent, received float64
	up, down       simLink
}

type simLink struct {
	left    float64
	streams int
}

type simStream struct {
	from, to *simPC
	source   *Source
	queue    Queue
	posted   []Pick
	// chunk is in hand while left is above zero.
	chunk  int
	left   int64
	budget float64
	told   int
	toldAt time.Time
}

func newRoom(chunks int, chunkSize int64, step time.Duration, seed uint64) *room {
	return &room{chunks: chunks, chunkSize: chunkSize, step: step, random: rand.New(rand.NewPCG(seed, 1)), now: time.Unix(1, 0)}
}

func (r *room) addSeed(mbit float64) *simPC {
	pc := &simPC{id: strconv.FormatUint(r.random.Uint64(), 16), rate: mbit * 1e6 / 8, ledger: NewLedger(r.chunks)}
	r.pcs = append(r.pcs, pc)
	return pc
}

func (r *room) addPlayer(mbit float64) *simPC {
	pc := r.addSeed(mbit)
	pc.plan, pc.from = New(r.chunks, func(int) int64 { return r.chunkSize }, r.random.Uint64()), map[*Source]*simStream{}
	return pc
}

// connectAll has each player draw on every seed, and on the relays that it would choose.
func (r *room) connectAll() {
	players := map[string]*simPC{}
	for _, pc := range r.pcs {
		if pc.plan != nil {
			players[pc.id] = pc
		}
	}
	for _, pc := range r.pcs {
		if pc.plan == nil {
			continue
		}
		var others []string
		for _, other := range r.pcs {
			if other.plan == nil {
				r.connect(other, pc)
			} else if other != pc {
				others = append(others, other.id)
			}
		}
		for _, id := range Relays(pc.id, others) {
			r.connect(players[id], pc)
		}
	}
}

func (r *room) connect(from, to *simPC) {
	s := &simStream{from: from, to: to, source: to.plan.Join(from.plan != nil)}
	to.from[s.source], r.streams = s, append(r.streams, s)
	if from.plan != nil {
		return
	}
	for chunk := range r.chunks {
		to.plan.Holds(s.source, chunk, true)
	}
}

// run goes on until every player has everything, or for limit.
func (r *room) run(limit time.Duration) {
	r.connectAll()
	for elapsed := r.step; elapsed < limit; elapsed += r.step {
		r.now = r.now.Add(r.step)
		var busy []*simStream
		for _, s := range r.streams {
			if r.exchange(s); s.left > 0 || r.takeNext(s) {
				busy = append(busy, s)
			}
		}
		r.share(busy)
		for _, s := range busy {
			r.send(s)
		}
		waiting := false
		for _, pc := range r.pcs {
			if pc.plan != nil && pc.done == 0 {
				if pc.plan.Tick(r.now); pc.plan.Missing() == 0 {
					pc.done = elapsed
				}
				waiting = waiting || pc.done == 0
			}
		}
		if !waiting {
			return
		}
	}
}

func (r *room) exchange(s *simStream) {
	for _, pick := range s.posted {
		s.queue.Add(pick)
	}
	s.posted = s.posted[:0]
	if r.now.Sub(s.toldAt) < haveDelay {
		return
	}
	for _, chunk := range s.from.log[s.told:] {
		s.to.plan.Holds(s.source, chunk, true)
	}
	s.told, s.toldAt = len(s.from.log), r.now
	r.fill(s)
}

func (r *room) fill(s *simStream) {
	for pick, found := s.to.plan.Next(s.source, r.now); found; pick, found = s.to.plan.Next(s.source, r.now) {
		s.posted = append(s.posted, pick)
	}
}

func (r *room) takeNext(s *simStream) bool {
	for s.queue.Len() > 0 {
		chunk, send := s.queue.Take(s.from.ledger)
		if send {
			s.chunk, s.left = chunk, r.chunkSize
			return true
		}
		s.to.plan.SentElsewhere(s.source, chunk)
		r.fill(s)
	}
	return false
}

// share hands out each link's bytes for one step, in rounds that pass on what is left over.
func (r *room) share(busy []*simStream) {
	for _, pc := range r.pcs {
		pc.up, pc.down = simLink{left: pc.rate * r.step.Seconds()}, simLink{left: pc.rate * r.step.Seconds()}
	}
	busy = slices.Clone(busy)
	for round := 0; round < 6 && len(busy) > 0; round++ {
		for _, s := range busy {
			s.from.up.streams++
			s.to.down.streams++
		}
		for _, s := range busy {
			up, down := &s.from.up, &s.to.down
			bytes := min(up.left/float64(up.streams), down.left/float64(down.streams))
			s.budget += bytes
			*up, *down = simLink{up.left - bytes, up.streams - 1}, simLink{down.left - bytes, down.streams - 1}
		}
		busy = slices.DeleteFunc(busy, func(s *simStream) bool { return min(s.from.up.left, s.to.down.left) < 1 })
	}
}

func (r *room) send(s *simStream) {
	for s.budget >= 1 && (s.left > 0 || r.takeNext(s)) {
		bytes := min(int64(s.budget), s.left)
		s.budget, s.left = s.budget-float64(bytes), s.left-bytes
		s.from.sent, s.to.received = s.from.sent+float64(bytes), s.to.received+float64(bytes)
		if s.to.plan.Received(s.source, s.chunk, bytes, r.now); s.left == 0 {
			r.deliver(s)
		}
	}
	s.budget = 0
}

func (r *room) deliver(s *simStream) {
	s.to.log = append(s.to.log, s.chunk)
	for _, loser := range s.to.plan.Delivered(s.source, s.chunk, r.now) {
		other := s.to.from[loser]
		other.posted = slices.DeleteFunc(other.posted, func(pick Pick) bool { return pick.Chunk == s.chunk })
		if !other.queue.Remove(s.chunk) && other.chunk == s.chunk {
			other.left = 0
		}
	}
	r.fill(s)
}
