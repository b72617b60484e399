package serve

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/transfer/internal/meter"
)

const (
	reportEvery = 500 * time.Millisecond
	// uploadKept is how long an upload stays listed after its last byte.
	uploadKept = 3 * time.Second
)

type upload struct {
	contract.Upload
	meter meter.Meter
	last  time.Time
}

func (c *claim) countSent(bytes int, endsChunk bool) {
	s := c.server
	s.bytesSent.Add(int64(bytes))
	if endsChunk {
		s.chunksSent.Add(1)
	}
	key := c.game + "/" + c.peer.ID
	s.mu.Lock()
	defer s.mu.Unlock()
	u := s.uploads[key]
	if u == nil {
		u = &upload{Upload: contract.Upload{ID: c.game, PeerID: c.peer.ID, Name: c.peer.Name()}, meter: meter.Meter{Memory: time.Second}}
		s.uploads[key] = u
		select {
		case s.uploadBegun <- struct{}{}:
		default:
		}
	}
	u.Bytes, u.last = u.Bytes+int64(bytes), time.Now()
	u.meter.Add(int64(bytes), u.last)
}

func (s *Server) reportUploads(ctx context.Context) {
	table := contract.Uploads.Own(s.Bus, nil)
	for pace.Pause(ctx, reportEvery) == nil {
		if table.Replace(s.uploadRows(time.Now())); table.Len() == 0 {
			select {
			case <-ctx.Done():
			case <-s.uploadBegun:
			}
		}
	}
}

func (s *Server) uploadRows(now time.Time) map[string]contract.Upload {
	s.mu.Lock()
	defer s.mu.Unlock()
	rows := map[string]contract.Upload{}
	for key, u := range s.uploads {
		if now.Sub(u.last) > uploadKept {
			delete(s.uploads, key)
			continue
		}
		u.Speed = u.meter.Speed(now)
		rows[key] = u.Upload
	}
	return rows
}
