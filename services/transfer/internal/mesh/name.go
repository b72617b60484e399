package mesh

import (
	"context"
	"time"

	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

// Rename changes the node's name, also for the peers that are connected.
func (m *Mesh) Rename(name string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if name != m.name {
		m.name = name
		close(m.renamed)
		m.renamed = make(chan struct{})
	}
}

func (m *Mesh) tellName(peer *Peer) {
	for told := peer.toldName; ; {
		m.mu.Lock()
		name, renamed := m.name, m.renamed
		m.mu.Unlock()
		var again <-chan time.Time
		if name != told {
			if peer.Tell(peer.Context(), wire.TypeRename, wire.Rename{Name: name}) == nil {
				told = name
			} else {
				again = time.After(time.Second)
			}
		}
		select {
		case <-peer.Done():
			return
		case <-renamed:
		case <-again:
		}
	}
}

func (m *Mesh) hearName(_ context.Context, peer *Peer, request wire.Frame, _ Stream) error {
	var rename wire.Rename
	if err := request.Decode(&rename); err != nil {
		return err
	}
	peer.mu.Lock()
	peer.name = wire.Plain(rename.Name, maxNameLength)
	peer.mu.Unlock()
	m.mu.Lock()
	defer m.mu.Unlock()
	m.notify()
	return nil
}
