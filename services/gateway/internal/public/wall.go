package public

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/gateway/internal/node"
	"github.com/lanspread/lanspread/services/gateway/internal/stream"
)

const sampleInterval = time.Second

type wall struct {
	Name       string     `json:"name"`
	Games      []wallGame `json:"games"`
	Peers      []wallPeer `json:"peers"`
	Throughput int64      `json:"throughput"`
	Clients    []download `json:"clients"`
}

type wallGame struct {
	ID        string           `json:"id"`
	Title     string           `json:"title"`
	Genre     client.Localized `json:"genre,omitempty"`
	Players   int              `json:"players"`
	CoverHash string           `json:"cover_hash"`
	Version   string           `json:"version"`
	Size      int64            `json:"size"`
	Sources   int              `json:"sources"`
}

type wallPeer struct {
	Name          string `json:"name"`
	GameCount     int    `json:"game_count"`
	UploadSpeed   int64  `json:"upload_speed"`
	DownloadSpeed int64  `json:"download_speed"`
}

// site makes one sample a second, however many guests look at it.
type site struct {
	node     *node.Node
	settings *config.Live
	url      string
	latest   atomic.Pointer[sample]

	traffic  contract.Traffic
	measured time.Time
}

type sample struct {
	wall     []byte
	outdated chan struct{}
}

func (s *site) keepSampling(ctx context.Context) {
	for tick := time.Tick(sampleInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
			s.sample(ctx)
		}
	}
}

func (s *site) sample(ctx context.Context) {
	settings := s.settings.Get()
	self := s.ownSpeeds(ctx)
	self.Name = settings.Name
	now := wall{Name: settings.Name, Games: []wallGame{}}
	for _, game := range s.node.KnownGames(false) {
		sources := game.PeerCount
		if game.Availability == string(contract.Ready) {
			sources++
			self.GameCount++
		}
		if sources > 0 {
			now.Games = append(now.Games, wallGame{game.ID, game.Title, game.Genre, game.Players, game.CoverHash, game.LatestVersion, game.Size, sources})
		}
	}
	for _, peer := range s.node.Room() {
		now.Peers = append(now.Peers, wallPeer{cmp.Or(peer.Label, peer.Name), peer.GameCount, peer.UploadSpeed, peer.DownloadSpeed})
	}
	slices.SortFunc(now.Peers, func(a, b wallPeer) int { return cmp.Compare(a.Name, b.Name) })
	now.Peers = slices.Insert(now.Peers, 0, self)
	for _, peer := range now.Peers {
		now.Throughput += peer.DownloadSpeed
	}
	state := node.Public{URL: s.url}
	var err error
	if now.Clients, err = listClients(settings.Public.Clients); err != nil {
		state.Problem = fmt.Sprintf("guests can download no client: %v", err)
	}
	data, _ := json.Marshal(now) // Plain types always encode.
	if previous := s.latest.Swap(&sample{data, make(chan struct{})}); previous != nil {
		close(previous.outdated)
	}
	s.node.SetPublic(state)
}

// ownSpeeds are zero while transfer is away, and when its counters have started over.
func (s *site) ownSpeeds(ctx context.Context) (self wallPeer) {
	traffic, err := s.node.Traffic(ctx)
	if err != nil {
		return self
	}
	if seconds := time.Since(s.measured).Seconds(); !s.measured.IsZero() && seconds > 0 {
		self.UploadSpeed = int64(float64(max(0, traffic.BytesSent-s.traffic.BytesSent)) / seconds)
		self.DownloadSpeed = int64(float64(max(0, traffic.BytesReceived-s.traffic.BytesReceived)) / seconds)
	}
	s.traffic, s.measured = traffic, time.Now()
	return self
}

func (s *site) serveWall(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_ = stream.Send(w, s.latest.Load().wall) // Fails only when the guest has left.
}

func (s *site) serveEvents(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for r.Method == http.MethodGet {
		latest := s.latest.Load()
		if stream.Send(w, []byte("event: wall\ndata: "), latest.wall, []byte("\n\n")) != nil {
			return
		}
		select {
		case <-r.Context().Done():
			return
		case <-latest.outdated:
		}
	}
}
