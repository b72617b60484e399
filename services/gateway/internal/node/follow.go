package node

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/services/gateway/internal/stream"
)

// A table's change is published at once, and those that follow within its gap as one.
const (
	stateGap    = 25 * time.Millisecond
	progressGap = 200 * time.Millisecond
)

// Follow starts copying the services' tables, until env.Bus stops.
func Follow(env service.Env) *Node {
	n := &Node{env: env, health: map[string]health{}, Events: stream.NewHub("games", "peers", "trusted", "operations", "outcomes", "transfers", "uploads")}
	// No callback may read a table before all are there.
	n.publishing.Lock()
	defer n.publishing.Unlock()
	status := func([]string) { n.Events.Set("status", n.status()) }

	n.catalog = follow(n, contract.Library, contract.Catalog, stateGap, n.publishGames)
	n.games = follow(n, contract.Library, contract.Games, stateGap, n.publishGames)
	n.library = follow(n, contract.Library, contract.LibraryState, progressGap, status)
	n.offers = follow(n, contract.Discovery, contract.Offers, stateGap, n.publishGames)
	n.peers = follow(n, contract.Discovery, contract.Peers, stateGap, func(keys []string) {
		n.Events.Update("peers", rowsOf(keys, n.peers.Get, peerOf))
	})
	n.trusted = follow(n, contract.Discovery, contract.TrustedKeys, stateGap, func(keys []string) {
		n.Events.Update("trusted", rowsOf(keys, n.trusted.Get, trustedOf))
	})
	n.running = follow(n, contract.Installer, contract.Running, stateGap, n.publishGames)
	n.failedStarts = follow(n, contract.Installer, contract.FailedStarts, stateGap, n.publishGames)
	n.operations = follow(n, contract.Installer, contract.Operations, progressGap, func(keys []string) {
		n.Events.Update("operations", rowsOf(keys, n.operations.Get, operationOf))
		n.publishGames(keys)
	})
	n.outcomes = follow(n, contract.Installer, contract.Outcomes, stateGap, func(keys []string) {
		n.Events.Update("outcomes", rowsOf(keys, n.outcomes.Get, outcomeOf))
		n.countEnded(keys)
	})
	n.fetches = follow(n, contract.Transfer, contract.Fetches, progressGap, func(keys []string) {
		n.Events.Update("transfers", rowsOf(keys, n.fetches.Get, transferOf))
	})
	n.uploads = follow(n, contract.Transfer, contract.Uploads, progressGap, n.publishUploads)
	n.listener = follow(n, contract.Transfer, contract.Listener, stateGap, status)

	contract.Lifecycle.Subscribe(env.Bus, func(step contract.LifecycleEvent) {
		n.Events.Emit(string(step.Kind), client.Step{ID: step.ID, Ticket: step.Ticket, Error: failureOf(step.Error)})
	})
	n.Events.Set("status", n.status())
	n.Events.Set("settings", n.Settings())
	return n
}

// Refresh gives a new subscriber a moment's chance of a snapshot that is current.
func (n *Node) Refresh(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer time.AfterFunc(patienceWhenDown, cancel).Stop()
	defer cancel()
	n.Status(ctx)
	_ = n.sync(ctx, n.gameTables()...)
}

func follow[Row any](n *Node, owner string, from bus.Table[Row], gap time.Duration, publish func(keys []string)) table[Row] {
	return table[Row]{service: owner, Replica: from.Follow(n.env.Bus, func(change bus.Change[Row]) {
		n.publishing.Lock()
		publish(append(slices.Collect(maps.Keys(change.Put)), change.Deleted...))
		n.publishing.Unlock()
		time.Sleep(gap) // The replica merges what changes meanwhile.
	})}
}

func rowsOf[Row, Out any](keys []string, get func(string) (Row, bool), convert func(Row) Out) map[string]any {
	rows := make(map[string]any, len(keys))
	for _, key := range keys {
		rows[key] = nil
		if row, ok := get(key); ok {
			rows[key] = convert(row)
		}
	}
	return rows
}

func (n *Node) publishGames(ids []string) {
	n.Events.Update("games", rowsOf(ids, n.catalog.Get, n.gameOf))
}

func (n *Node) publishUploads([]string) {
	rows := map[string]any{}
	for _, upload := range n.uploads.Rows() {
		rows[upload.ID+"/"+upload.PeerID] = uploadOf(upload)
	}
	n.Events.Replace("uploads", rows)
}

// publishOwn publishes what comes from no table: health and settings.
func (n *Node) publishOwn() {
	n.publishing.Lock()
	defer n.publishing.Unlock()
	n.Events.Set("settings", n.Settings())
	n.Events.Set("status", n.status())
}
