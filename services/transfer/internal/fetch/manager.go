// Package fetch runs downloads: it finds their sources, keeps streams to them
// busy as the scheduler says, and reports progress on the bus.
package fetch

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/transfer/internal/chunkwire"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/store"
	"github.com/lanspread/lanspread/services/transfer/internal/throttle"
)

// Config is what a Manager works with.
type Config struct {
	Bus      *bus.Conn
	Settings *config.Live
	Log      *slog.Logger
	Network  *mesh.Mesh
	PeerID   string
}

// Manager holds at most one download for each game.
type Manager struct {
	Config
	table      *bus.Owner[contract.Fetch]
	operations *bus.Replica[contract.Operation]
	offers     *bus.Replica[contract.Offer]
	manifests  manifestCache
	laggards   laggards
	throttle   throttle.Throttle
	memory     *semaphore.Weighted
	running    sync.WaitGroup

	bytesReceived, badChunks atomic.Int64

	mu        sync.Mutex
	closed    bool
	downloads map[string]*download
}

// New makes a manager. Run must follow.
func New(config Config) *Manager {
	m := &Manager{
		Config: config, table: contract.Fetches.Own(config.Bus, nil),
		operations: contract.Operations.Follow(config.Bus, nil), offers: contract.Offers.Follow(config.Bus, nil),
		memory: semaphore.NewWeighted(chunkMemory), downloads: map[string]*download{},
	}
	m.throttle.Set(config.Settings.Get().Transfer.DownloadMbit)
	config.Network.Handle(chunkwire.TypeFetching, m.hearFetching)
	return m
}

// Run keeps the download limit current. When ctx ends it stops all downloads.
func (m *Manager) Run(ctx context.Context) {
	for ctx.Err() == nil {
		settings, changed := m.Settings.Current()
		m.throttle.Set(settings.Transfer.DownloadMbit)
		select {
		case <-ctx.Done():
		case <-changed:
		}
	}
	m.mu.Lock()
	m.closed = true
	for _, d := range m.downloads {
		d.forget()
	}
	m.mu.Unlock()
	m.running.Wait()
}

// Start answers contract.StartFetch.
func (m *Manager) Start(ctx context.Context, request contract.FetchRequest) (bus.None, error) {
	files, err := store.New(request)
	if err != nil {
		return bus.None{}, bus.Errorf(contract.Invalid, "%v", err)
	}
	if old := m.download(files.ID); old != nil && old.ticket != request.Ticket {
		m.remove(old)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	switch known := m.downloads[files.ID]; {
	case m.closed || ctx.Err() != nil:
		return bus.None{}, bus.Errorf(bus.Unavailable, "the transfer service is stopping")
	case known != nil && known.ticket == request.Ticket:
		return bus.None{}, nil
	case known != nil:
		return bus.None{}, bus.Errorf(contract.Busy, "%s is being downloaded already", files.ID)
	}
	unlock, err := gamedir.LockPackage(request.Dir)
	if errors.Is(err, gamedir.ErrInUse) {
		return bus.None{}, bus.Errorf(contract.Busy, "the folder of %s is %v", files.ID, err)
	} else if err != nil {
		return bus.None{}, err
	}
	d := newDownload(m, request.Ticket, files)
	m.downloads[files.ID] = d
	d.publish(contract.FetchChecking, "")
	m.running.Go(func() { d.run(unlock) })
	m.running.Go(func() { m.watchTicket(d) })
	return bus.None{}, nil
}

// watchTicket ends a download whose operation has left the table.
func (m *Manager) watchTicket(d *download) {
	listed := func() bool {
		operation, _ := m.operations.Get(d.files.ID)
		return operation.Ticket == d.ticket
	}
	for {
		changed := m.operations.Changed()
		var retry <-chan time.Time
		if !listed() {
			if m.operations.Sync(d.known) == nil && !listed() {
				m.remove(d)
				return
			}
			retry = time.After(time.Second)
		}
		select {
		case <-d.known.Done():
			return
		case <-changed:
		case <-retry:
		}
	}
}

// Release stops a game's download, and returns when its files are closed.
func (m *Manager) Release(request contract.ReleaseRequest) {
	d := m.download(request.ID)
	if d == nil {
		return
	}
	if row, _ := m.table.Get(request.ID); request.KeepArchives && row.State == contract.FetchDone {
		d.archivesOnly.Store(true)
		return
	}
	m.remove(d)
}

func (m *Manager) remove(d *download) {
	d.forget()
	<-d.stopped
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.downloads[d.files.ID] == d {
		delete(m.downloads, d.files.ID)
		m.table.Delete(d.files.ID)
	}
}

func (m *Manager) download(id string) *download {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.downloads[id]
}

// Relayed returns a game's download, if there is one.
func (m *Manager) Relayed(id string) (files *store.Store, archivesOnly bool) {
	if d := m.download(id); d != nil && d.known.Err() == nil {
		return d.files, d.archivesOnly.Load()
	}
	return nil, false
}

// AddTraffic fills in the counters of the receiving side.
func (m *Manager) AddTraffic(traffic contract.Traffic) contract.Traffic {
	traffic.BytesReceived, traffic.BadChunks = m.bytesReceived.Load(), m.badChunks.Load()
	return traffic
}
