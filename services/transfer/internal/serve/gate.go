package serve

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/meter"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// gateTimeout is how long installer has to answer before silence counts as no.
	gateTimeout = 2 * time.Second
	// A stream asks for as many waiting chunks as it sent in the last askAhead.
	askAhead = 25 * time.Millisecond
	maxAhead = 64
	// grantLife is how long a grant waits for its chunk's turn before it is void.
	grantLife = 50 * time.Millisecond
)

// ask is the gate. Its grant is good for one manifest or one chunk.
func (c *claim) ask(manifestHash string) (contract.Grant, error) {
	s := c.server
	question := contract.ServeRequest{ID: c.game}
	if c.relay && s.Settings.Get().Transfer.Relay {
		question.Relay, question.ManifestHash = true, manifestHash
	}
	ctx, cancel := context.WithTimeout(c.ctx, gateTimeout)
	defer cancel()
	began := time.Now()
	grant, err := contract.MayServe.Call(ctx, s.Bus, question)
	s.questions.Add(1)
	s.questionNanos.Add(int64(time.Since(began)))
	if err = errors.Join(err, c.ctx.Err()); err == nil && (question.Relay || !grant.Relaying) {
		return grant, nil
	}
	// A stream that has ended leaves its last questions open, and nobody refused those.
	if !errors.Is(err, context.Canceled) {
		s.refusals.Add(1)
		s.Log.Debug("the gate is closed", "game", c.game, "peer", c.peer.ID, "error", err)
	}
	if bus.CodeOf(err) == bus.Unavailable {
		return grant, wire.Refuse(chunkwire.Closed, "its installer does not answer")
	}
	return grant, wire.Refuse(chunkwire.Closed, "it is not serving %s now", c.game)
}

// grants asks the gate once for each chunk of a stream. On a fast stream it asks
// for the next waiting chunks while one is sent, so that the link never idles.
type grants struct {
	ask     func() (contract.Grant, error)
	answers chan gateAnswer
	// open counts the questions whose answers have not been taken.
	open int
	used meter.Meter
	// refusal voids the grants that came before it.
	refusal atomic.Pointer[error]
}

type gateAnswer struct {
	grant contract.Grant
	at    time.Time
}

func newGrants(ask func() (contract.Grant, error)) *grants {
	return &grants{ask: ask, answers: make(chan gateAnswer, maxAhead+1), used: meter.Meter{Memory: askAhead}}
}

// take returns the grant for one chunk, behind which others are waiting.
func (g *grants) take(waiting int) (contract.Grant, error) {
	for {
		// Questions that leave together share their packets and wake-ups.
		if ahead := min(waiting, int(g.used.Recent(time.Now())), maxAhead); g.open <= (ahead+3)/4 {
			for ; g.open <= ahead; g.open++ {
				go g.await()
			}
		}
		answer := <-g.answers
		g.open--
		if refusal := g.refusal.Load(); refusal != nil {
			return contract.Grant{}, *refusal
		}
		if now := time.Now(); now.Sub(answer.at) <= grantLife {
			g.used.Add(1, now)
			return answer.grant, nil
		}
	}
}

func (g *grants) await() {
	grant, err := g.ask()
	if err != nil {
		g.refusal.CompareAndSwap(nil, &err)
	}
	g.answers <- gateAnswer{grant, time.Now()}
}
