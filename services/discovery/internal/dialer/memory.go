package dialer

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/durable"
)

const (
	memoryFormat = 1
	// One peer that still answers is enough to find the rest.
	maxRemembered = 64
	saveDelay     = 10 * time.Second
)

type memoryFile struct {
	durable.Format
	// Peers has the latest first.
	Peers []contract.PeerAddress `json:"peers"`
}

// Memory keeps the addresses of recent peers across restarts. It is a cache.
type Memory struct {
	dialer *Dialer
	path   string

	mu    sync.Mutex
	peers []contract.PeerAddress
}

// OpenMemory reads what an earlier run left in the state folder.
func (d *Dialer) OpenMemory(state string) *Memory {
	m := &Memory{dialer: d, path: filepath.Join(state, "peers.json")}
	var file memoryFile
	if err := durable.ReadJSON(m.path, memoryFormat, &file); err == nil {
		m.peers = slices.DeleteFunc(file.Peers[:min(len(file.Peers), maxRemembered)], func(peer contract.PeerAddress) bool { return peer.PeerID == "" })
	} else if !errors.Is(err, fs.ErrNotExist) {
		d.log.Warn("starting without remembered peers", "error", err)
	}
	return m
}

// Recall has every remembered address dialled, and reports whether there is any.
func (m *Memory) Recall() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, peer := range m.peers {
		m.dialer.Hint(peer, Former)
	}
	return len(m.peers) > 0
}

// Run remembers each peer, and has it dialled again when it goes, until ctx ends.
func (m *Memory) Run(ctx context.Context) {
	var save <-chan time.Time
	for before := map[string]contract.Link{}; ; {
		changed := m.dialer.links.Changed()
		now := m.dialer.links.Rows()
		for id, link := range now {
			if before[id].Address != link.Address && m.remember(contract.PeerAddress{PeerID: id, Address: link.Address}) && save == nil {
				save = time.After(saveDelay)
			}
		}
		for id, link := range before {
			if _, stays := now[id]; !stays {
				m.dialer.Hint(contract.PeerAddress{PeerID: id, Address: link.Address}, Former)
			}
		}
		before = now
		select {
		case <-changed:
		case <-save:
			m.save()
			save = nil
		case <-ctx.Done():
			if save != nil {
				m.save()
			}
			return
		}
	}
}

func (m *Memory) remember(peer contract.PeerAddress) (news bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	news = !slices.Contains(m.peers, peer)
	others := slices.DeleteFunc(m.peers, func(old contract.PeerAddress) bool { return old.PeerID == peer.PeerID || old.Address == peer.Address })
	m.peers = slices.Insert(others[:min(len(others), maxRemembered-1)], 0, peer)
	return news
}

func (m *Memory) save() {
	m.mu.Lock()
	file := memoryFile{durable.Format{SchemaVersion: memoryFormat}, slices.Clone(m.peers)}
	m.mu.Unlock()
	if err := durable.WriteJSON(m.path, memoryFormat, file); err != nil {
		m.dialer.log.Warn("cannot remember peers", "error", err)
	}
}
