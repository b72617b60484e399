package fetch

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
)

const laggardKept = 5 * time.Minute

// laggards are the peers that lately let the time for a manifest run out. Without
// this, one that ranks first could use up every try.
type laggards struct {
	mu    sync.Mutex
	since map[string]time.Time
}

func (l *laggards) add(peerID string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.since == nil {
		l.since = map[string]time.Time{}
	}
	l.since[peerID] = time.Now()
}

// last moves the laggards among holders to the end, the latest of them last.
func (l *laggards) last(holders []contract.Holder) []contract.Holder {
	l.mu.Lock()
	defer l.mu.Unlock()
	maps.DeleteFunc(l.since, func(_ string, since time.Time) bool { return time.Since(since) > laggardKept })
	slices.SortStableFunc(holders, func(a, b contract.Holder) int { return l.since[a.PeerID].Compare(l.since[b.PeerID]) })
	return holders
}
