// Package serve answers peers' requests for manifests and chunks. It asks
// installer before each one, and never remembers the answer.
package serve

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
	"github.com/lanspread/lanspread/services/transfer/internal/throttle"
)

// Config is what a Server works with.
type Config struct {
	Bus      *bus.Conn
	Settings *config.Live
	Log      *slog.Logger
	// Relayed returns this node's own download of a game, if there is one.
	Relayed func(id string) (files *store.Store, archivesOnly bool)
	// TCPPort gives the port of the TCP lane, or zero.
	TCPPort func() uint16
}

// Server serves all games to all peers.
type Server struct {
	Config
	packages *packages
	throttle throttle.Throttle
	// uploadBegun wakes the reports, which rest while nothing is sent.
	uploadBegun chan struct{}

	bytesSent, chunksSent              atomic.Int64
	questions, refusals, questionNanos atomic.Int64

	mu      sync.Mutex
	claims  map[*claim]bool
	guests  map[string]*guest
	ledgers map[string]*ledger
	uploads map[string]*upload
}

// New has network hand its requests to a new server. Run must follow.
func New(network *mesh.Mesh, config Config) *Server {
	s := &Server{
		Config: config, packages: newPackages(config.Bus), uploadBegun: make(chan struct{}, 1),
		claims: map[*claim]bool{}, guests: map[string]*guest{}, ledgers: map[string]*ledger{}, uploads: map[string]*upload{},
	}
	s.throttle.Set(config.Settings.Get().Transfer.UploadMbit)
	network.Announce(chunkwire.FeatureStreams, chunkwire.FeatureRelay)
	network.Handle(chunkwire.TypeGetGame, s.getGame)
	network.Handle(chunkwire.TypeGetGameFileData, s.getFile)
	network.Handle(chunkwire.TypeGetGameFileChunk, s.getFile)
	network.Handle(chunkwire.TypeOpenChunks, s.openChunks)
	return s
}

// Run keeps the upload limit and the table of uploads current until ctx ends.
func (s *Server) Run(ctx context.Context) {
	var parts sync.WaitGroup
	parts.Go(func() { s.followLimit(ctx) })
	parts.Go(func() { s.packages.refreshChanged(ctx) })
	s.reportUploads(ctx)
	parts.Wait()
}

func (s *Server) followLimit(ctx context.Context) {
	running := contract.Running.Follow(s.Bus, nil)
	for {
		settings, settingsChanged := s.Settings.Current()
		runningChanged := running.Changed()
		limit, playing := settings.Transfer.UploadMbit, settings.Transfer.PlayingUploadMbit
		if len(running.Rows()) > 0 && playing > 0 && (limit == 0 || playing < limit) {
			limit = playing
		}
		s.throttle.Set(limit)
		select {
		case <-ctx.Done():
			return
		case <-settingsChanged:
		case <-runningChanged:
		}
	}
}

// Traffic returns the counters of the sending side.
func (s *Server) Traffic() contract.Traffic {
	return contract.Traffic{
		BytesSent: s.bytesSent.Load(), ChunksSent: s.chunksSent.Load(),
		GateQuestions: s.questions.Load(), GateRefusals: s.refusals.Load(), GateSeconds: float64(s.questionNanos.Load()) / 1e9,
	}
}
