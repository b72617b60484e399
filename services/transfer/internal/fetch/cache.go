package fetch

import (
	"slices"
	"sync"

	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/layout"
)

// cacheWeight bounds the memory of all cached manifests but the newest.
const cacheWeight = 4 << 20

// manifestCache keeps peers' checked manifests by their hash.
type manifestCache struct {
	mu sync.Mutex
	// recent has the newest first.
	recent []*layout.Layout
}

func (c *manifestCache) get(hash string) *layout.Layout {
	c.mu.Lock()
	defer c.mu.Unlock()
	if index := slices.IndexFunc(c.recent, func(known *layout.Layout) bool { return known.Hash == hash }); index >= 0 {
		return c.recent[index]
	}
	return nil
}

func (c *manifestCache) put(chunks *layout.Layout) {
	c.mu.Lock()
	defer c.mu.Unlock()
	kept, weight := []*layout.Layout{chunks}, 0
	for _, older := range c.recent {
		if weight += chunkwire.Weight(older.Files...); weight <= cacheWeight && older.Hash != chunks.Hash {
			kept = append(kept, older)
		}
	}
	c.recent = kept
}
