// Package links shows the mesh to discovery: who is connected, and the dials and
// questions that discovery wants made.
package links

import (
	"context"
	"crypto/rand"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

// Table keeps contract.Links equal to the mesh's peers.
type Table struct {
	network *mesh.Mesh
	owner   *bus.Owner[contract.Link]

	mu   sync.Mutex
	rows map[*mesh.Peer]contract.Link
}

// New offers the table and answers discovery's requests.
func New(conn *bus.Conn, network *mesh.Mesh) *Table {
	t := &Table{network: network, owner: contract.Links.Own(conn, nil), rows: map[*mesh.Peer]contract.Link{}}
	handleDials(conn, network)
	handleGossip(conn, network)
	return t
}

// Run follows the mesh until ctx ends, and leaves the table empty.
func (t *Table) Run(ctx context.Context) {
	for {
		select {
		case <-t.refresh():
		case <-ctx.Done():
			t.owner.Replace(nil)
			return
		}
	}
}

func (t *Table) refresh() <-chan struct{} {
	t.mu.Lock()
	defer t.mu.Unlock()
	peers, changed := t.network.Peers()
	rows, byID := make(map[*mesh.Peer]contract.Link, len(peers)), make(map[string]contract.Link, len(peers))
	for _, peer := range peers {
		rows[peer] = t.row(peer)
		byID[peer.ID] = rows[peer]
	}
	t.rows = rows
	t.owner.Replace(byID)
	return changed
}

func (t *Table) row(peer *mesh.Peer) contract.Link {
	row, known := t.rows[peer]
	if !known {
		row = contract.Link{Session: rand.Text(), Key: peer.Key, Address: peer.Address, Inbound: peer.Inbound, Library: peer.Library}
	}
	row.Name = peer.Name()
	return row
}

// Update changes a peer's row, unless its connection is no longer the current one.
func (t *Table) Update(peer *mesh.Peer, change func(*contract.Link)) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if current, _ := t.network.Peer(peer.ID); current == peer {
		row := t.row(peer)
		change(&row)
		t.rows[peer] = row
		t.owner.Put(peer.ID, row)
	}
}
