package transfer

import (
	"bytes"
	"context"
	"crypto/rand"
	"maps"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
)

const (
	gameID  = "arena"
	archive = "arena.eti"
	// smallChunk is the chunk size of every file in these tests.
	smallChunk = 64 << 10
)

// content is a package, by path.
type content map[string][]byte

func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = mathrand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

func gameOf(chunks int) content {
	return content{
		archive: noise(1, chunks*smallChunk-7), gamedir.VersionFile: []byte("20240101"),
		"game_start.cmd": []byte("start"), "server/maps/empty.cfg": {},
	}
}

func (c content) with(path string, data []byte) content {
	changed := maps.Clone(c)
	changed[path] = data
	return changed
}

func (c content) manifest() *manifest.Manifest {
	m := &manifest.Manifest{ID: gameID, Version: gamedir.ParseVersion(c[gamedir.VersionFile])}
	for _, path := range slices.Sorted(maps.Keys(c)) {
		file, _ := manifest.HashFile(path, int64(len(c[path])), bytes.NewReader(c[path]))
		m.Files = append(m.Files, file)
	}
	return m
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func put(t testing.TB, path string, data []byte) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, data, 0o644))
}

// pc runs the real data plane on a real bus and real sockets. The test plays the
// other services, so that it can make each of them say anything at any moment.
type pc struct {
	*servicetest.Node
	t       *testing.T
	name    string
	dir     string
	network *mesh.Mesh
	stop    func()

	operations *bus.Owner[contract.Operation]
	games      *bus.Owner[contract.Game]
	offers     *bus.Owner[contract.Offer]
	fetches    *bus.Replica[contract.Fetch]
	refreshes  atomic.Int32

	mu       sync.Mutex
	local    contract.Package
	holders  []contract.Holder
	fetching string
	gate     func(context.Context) error
}

func newPC(t *testing.T, name string, settings map[string]any) *pc {
	p := &pc{Node: servicetest.New(t, settings), t: t, name: name}
	p.dir = filepath.Join(p.Games, gameID)
	must(t, os.Mkdir(p.dir, 0o755))
	p.operations, p.games, p.offers = contract.Operations.Own(p.Bus, nil), contract.Games.Own(p.Bus, nil), contract.Offers.Own(p.Bus, nil)
	p.fetches = contract.Fetches.Follow(p.Bus, nil)
	contract.MayServe.Handle(p.Bus, p.mayServe)
	contract.GetPackage.Handle(p.Bus, func(context.Context, contract.GameRef) (contract.Package, error) {
		p.mu.Lock()
		defer p.mu.Unlock()
		return p.local, nil
	})
	contract.Refresh.Handle(p.Bus, func(context.Context, contract.RefreshRequest) (bus.None, error) {
		p.refreshes.Add(1)
		return bus.None{}, nil
	})
	contract.FindSources.Handle(p.Bus, func(context.Context, contract.GameRef) (contract.Sources, error) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if len(p.holders) == 0 {
			return contract.Sources{}, bus.Errorf(contract.NoSource, "nobody has it")
		}
		return contract.Sources{Holders: p.holders}, nil
	})
	p.start()
	return p
}

func (p *pc) start() {
	p.stop = p.Start(contract.Transfer, func(ctx context.Context, env service.Env) error {
		network, err := mesh.Listen(mesh.Config{Identity: env.Identity, Name: p.name, Listen: "127.0.0.1:0", Log: env.Log})
		if err != nil {
			return err
		}
		defer network.Close()
		defer env.Bus.Stop()
		defer movePackages(ctx, env, network)()
		p.network = network
		network.Start()
		env.Ready()
		<-ctx.Done()
		return nil
	})
}

func (p *pc) mayServe(ctx context.Context, request contract.ServeRequest) (contract.Grant, error) {
	p.mu.Lock()
	gate, fetching, ready := p.gate, p.fetching, p.local.Dir != ""
	p.mu.Unlock()
	if gate != nil {
		if err := gate(ctx); err != nil {
			return contract.Grant{}, err
		}
	}
	if fetching != "" && request.Relay && request.ManifestHash == fetching {
		return contract.Grant{Relaying: true}, nil
	} else if fetching != "" || !ready || request.ID != gameID {
		return contract.Grant{}, bus.Errorf(contract.Refused, "no")
	}
	return contract.Grant{}, nil
}

// setGate has every question pass through gate first.
func (p *pc) setGate(gate func(context.Context) error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.gate = gate
}

// passOnly lets so many questions through, and holds the others until open is called.
func (p *pc) passOnly(questions int32) (open func()) {
	opened := make(chan struct{})
	var asked atomic.Int32
	p.setGate(func(ctx context.Context) error {
		if asked.Add(1) <= questions {
			return nil
		}
		select {
		case <-opened:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	})
	return func() { close(opened) }
}

func newSeed(t *testing.T, name string, game content, settings map[string]any) *pc {
	p := newPC(t, name, settings)
	p.hold(game)
	return p
}

func (p *pc) hold(game content) {
	for path, data := range game {
		put(p.t, filepath.Join(p.dir, path), data)
	}
	p.index(game.manifest())
}

// index has library vouch for the files as they are now.
func (p *pc) index(m *manifest.Manifest) {
	local := contract.Package{Dir: p.dir, Manifest: m}
	for _, file := range m.Files {
		stamp := contract.Stamp{}
		if info, err := os.Stat(filepath.Join(p.dir, file.Path)); err == nil {
			stamp = contract.Stamp{Size: info.Size(), ModTime: info.ModTime().UnixNano()}
		}
		local.Stamps = append(local.Stamps, stamp)
	}
	p.mu.Lock()
	p.local, p.fetching = local, ""
	p.mu.Unlock()
	p.games.Put(gameID, contract.Game{Summary: contract.Summary{ID: gameID, ManifestHash: m.Hash()}, Dir: p.dir})
}

func (p *pc) holder() contract.Holder {
	p.mu.Lock()
	defer p.mu.Unlock()
	holder := contract.Holder{PeerID: p.Identity.PeerID, Name: p.name, Version: "20240101"}
	if m := p.local.Manifest; m != nil {
		holder.Version, holder.ManifestHash = m.Version, m.Hash()
	}
	return holder
}

func (p *pc) meet(others ...*pc) {
	for _, other := range others {
		if _, known := p.network.Peer(other.Identity.PeerID); !known {
			_, err := p.network.Dial(p.t.Context(), other.network.Addr(), "")
			must(p.t, err)
		}
	}
}

// learn has discovery name exactly these holders.
func (p *pc) learn(holders ...contract.Holder) {
	p.mu.Lock()
	p.holders = holders
	p.mu.Unlock()
	p.offers.Put(gameID, contract.Offer{ID: gameID, Title: rand.Text()})
}

// find meets seeds, and learns that they hold the game.
func (p *pc) find(seeds ...*pc) {
	p.meet(seeds...)
	var holders []contract.Holder
	for _, seed := range seeds {
		holders = append(holders, seed.holder())
	}
	p.learn(holders...)
}

func targetOf(path string) string {
	if path == gamedir.VersionFile {
		return ""
	} else if gamedir.IsArchive(path) {
		return path
	}
	return gamedir.IncomingDir + "/" + path
}

func (p *pc) fetch(m *manifest.Manifest) {
	request := contract.FetchRequest{Ticket: rand.Text(), Dir: p.dir, Manifest: *m}
	for _, file := range m.Files {
		request.Targets = append(request.Targets, contract.Target{Path: targetOf(file.Path)})
	}
	p.mu.Lock()
	p.fetching = m.Hash()
	p.mu.Unlock()
	p.operations.Put(gameID, contract.Operation{Ticket: request.Ticket, ID: gameID, Phase: contract.Downloading})
	_, err := contract.StartFetch.Call(p.t.Context(), p.Bus, request)
	must(p.t, err)
	must(p.t, p.fetches.Sync(p.t.Context()))
}

func (p *pc) await(what string, holds func(contract.Fetch) bool) (row contract.Fetch) {
	p.t.Helper()
	testkit.Eventually(p.t, p.name+" "+what, func() bool {
		row, _ = p.fetches.Get(gameID)
		if row.State == contract.FetchFailed && !holds(row) {
			p.t.Fatalf("the download failed: %s", row.Reason)
		}
		return holds(row)
	})
	return row
}

func (p *pc) awaitState(state contract.FetchState) contract.Fetch {
	p.t.Helper()
	return p.await("is "+string(state), func(row contract.Fetch) bool { return row.State == state })
}

func (p *pc) awaitBytes(bytes int64) contract.Fetch {
	p.t.Helper()
	return p.await("has made progress", func(row contract.Fetch) bool { return row.Progress.Done >= bytes })
}

// finish waits for the download, and checks every byte of it.
func (p *pc) finish(game content) contract.Fetch {
	p.t.Helper()
	row := p.awaitState(contract.FetchDone)
	for path, want := range game {
		got, err := row.VersionFile, error(nil)
		if path != gamedir.VersionFile {
			got, err = os.ReadFile(filepath.Join(p.dir, targetOf(path)))
		}
		if err != nil || !bytes.Equal(got, want) {
			p.t.Fatalf("%s has a wrong %s (%v)", p.name, path, err)
		}
	}
	return row
}

func (p *pc) release(keepArchives bool) {
	_, err := contract.Release.Call(p.t.Context(), p.Bus, contract.ReleaseRequest{ID: gameID, KeepArchives: keepArchives})
	must(p.t, err)
}

func (p *pc) traffic() contract.Traffic {
	traffic, err := contract.GetTraffic.Call(p.t.Context(), p.Bus, bus.None{})
	must(p.t, err)
	return traffic
}

func shareOf(row contract.Fetch, source *pc) int64 {
	for _, share := range row.Sources {
		if share.PeerID == source.Identity.PeerID {
			return share.Bytes
		}
	}
	return 0
}
