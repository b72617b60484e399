// Package gate decides whether transfer may serve a game. It is asked before every
// chunk, so a yes costs two map lookups and one look at the disk, and it remembers
// no answer.
package gate

import (
	"context"
	"os"
	"path/filepath"
	"sync"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

// Gate answers contract.MayServe.
type Gate struct {
	Games   string
	Catalog *bus.Replica[contract.Entry]
	// Activity is that of the operation table.
	Activity func(id string) (active bool, relay string)

	// sentinels holds, by ID, where version.ini was last seen.
	sentinels sync.Map
}

// MayServe grants a game that is in the catalog, has version.ini and has no active
// operation, and the relay of the very content that an operation is bringing in.
func (g *Gate) MayServe(ctx context.Context, request contract.ServeRequest) (contract.Grant, error) {
	id := request.ID
	if !g.inCatalog(ctx, id) {
		return contract.Grant{}, bus.Errorf(contract.UnknownGame, "%.80q is not in the catalog", id)
	}
	switch active, relay := g.Activity(id); {
	case active && request.Relay && relay != "" && relay == request.ManifestHash:
		return contract.Grant{Relaying: true}, nil
	case active:
		return contract.Grant{}, bus.Errorf(contract.Busy, "%s is being changed", id)
	case !g.downloaded(id):
		return contract.Grant{}, bus.Errorf(contract.NotFound, "%s is not downloaded", id)
	}
	return contract.Grant{}, nil
}

func (g *Gate) inCatalog(ctx context.Context, id string) bool {
	_, known := g.Catalog.Get(id)
	if !known && g.Catalog.Sync(ctx) == nil {
		_, known = g.Catalog.Get(id)
	}
	return known
}

func (g *Gate) downloaded(id string) bool {
	if seen, ok := g.sentinels.Load(id); ok {
		path, _ := seen.(string)
		if info, err := os.Lstat(path); err == nil && info.Mode().IsRegular() {
			return true
		}
	}
	games, _ := os.ReadDir(g.Games) // What cannot be read is not served.
	folder, found := gamedir.Find(games, id)
	if !found {
		return false
	}
	dir := filepath.Join(g.Games, folder.Name())
	entries, _ := os.ReadDir(dir)
	state := gamedir.StateOf(entries)
	if state.Downloaded {
		g.sentinels.Store(id, filepath.Join(dir, state.VersionName))
	}
	return state.Downloaded
}
