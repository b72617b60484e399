package serve

import (
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

var errShut = errors.New("shut")

// countingGate counts its questions, and says yes until it is shut.
type countingGate struct {
	*grants
	asked atomic.Int64
	shut  atomic.Bool
}

// afterChunks returns the gate of a stream that has sent 200 chunks, a pause apart.
func afterChunks(t *testing.T, pause time.Duration, waiting int) *countingGate {
	gate := &countingGate{}
	gate.grants = newGrants(func() (contract.Grant, error) {
		if gate.asked.Add(1); gate.shut.Load() {
			return contract.Grant{}, errShut
		}
		return contract.Grant{}, nil
	})
	for sent := range int64(200) {
		if _, err := gate.take(waiting); err != nil || gate.asked.Load() <= sent {
			t.Fatalf("chunk %d went after %d questions: %v", sent+1, gate.asked.Load(), err)
		}
		time.Sleep(pause)
	}
	synctest.Wait()
	return gate
}

func TestOnlyAFastStreamAsksAheadAndOnlyForWaitingChunks(t *testing.T) {
	for _, c := range []struct {
		pause       time.Duration
		waiting     int
		least, most int64
	}{{0, 500, maxAhead / 4, maxAhead}, {0, 4, 1, 4}, {0, 0, 0, 0}, {grantLife, 500, 0, 0}} {
		synctest.Test(t, func(t *testing.T) {
			if ahead := afterChunks(t, c.pause, c.waiting).asked.Load() - 200; ahead < c.least || ahead > c.most {
				t.Errorf("%+v: %d questions ahead", c, ahead)
			}
		})
	}
}

func TestAGrantThatHasWaitedIsVoid(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := afterChunks(t, 0, 500)
		gate.shut.Store(true)
		time.Sleep(grantLife + 1)
		if _, err := gate.take(0); !errors.Is(err, errShut) {
			t.Errorf("got %v", err)
		}
	})
}

func TestARefusalVoidsTheGrantsBeforeIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gate := afterChunks(t, 0, 500)
		gate.shut.Store(true)
		for before := gate.asked.Load(); gate.asked.Load() == before; synctest.Wait() {
			_, _ = gate.take(500) // Its own question may or may not be answered yet.
		}
		if _, err := gate.take(500); !errors.Is(err, errShut) {
			t.Errorf("got %v", err)
		}
	})
}
