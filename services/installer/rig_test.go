package installer

import (
	"bytes"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

// rig is the installer on a real bus and disk. The test plays the other services,
// so it decides how far each download gets. The e2e module tests with the real ones.
type rig struct {
	*servicetest.Node
	t          *testing.T
	catalog    *bus.Owner[contract.Entry]
	operations *bus.Replica[contract.Operation]
	outcomes   *bus.Replica[contract.Outcome]
	transfer   *bus.Conn
	fetches    *bus.Owner[contract.Fetch]
	stop       func()
	disk       disk.FS
	patience   time.Duration

	mu       sync.Mutex
	offered  map[string]string // The version on the LAN, by ID.
	requests map[string]contract.FetchRequest
	// heard is what the other services were asked and told, in order.
	heard   []string
	refresh func(contract.RefreshRequest)
	fault   disktest.Fault
	// differing replaces files of the copy on the LAN.
	differing disktest.Tree
	// lookedUp is told of each search for sources.
	lookedUp func(id string)
}

func packageOf(id, version string) disktest.Tree {
	archive := rartest.Archive(rartest.Member{Name: "game.exe", Data: []byte(version)})
	return disktest.Tree{"version.ini": version, id + ".eti": string(archive), "game_start.cmd": "rem " + version}
}

func manifestOf(id, version string) *manifest.Manifest { return manifestWith(id, version, nil) }

func manifestWith(id, version string, differing disktest.Tree) *manifest.Manifest {
	files := packageOf(id, version)
	maps.Copy(files, differing)
	m := &manifest.Manifest{ID: id, Version: version}
	for name, content := range files {
		file, _ := manifest.HashFile(name, int64(len(content)), bytes.NewReader([]byte(content)))
		m.Files = append(m.Files, file)
	}
	m.Sort()
	return m
}

const v1, v2 = "20240101", "20250202"

// newRig has the games in the catalog and on the LAN. The installer is not started.
func newRig(t *testing.T, ids ...string) *rig {
	r := &rig{Node: servicetest.New(t, map[string]any{"installer.parallel": 1}), t: t, disk: disk.OS{}, patience: testkit.Patience, offered: map[string]string{}}
	r.catalog = contract.Catalog.Own(r.Bus, nil)
	for _, id := range ids {
		r.catalog.Put(id, contract.Entry{ID: id, Title: id})
		r.offered[id] = v1
	}
	r.operations, r.outcomes = contract.Operations.Follow(r.Bus, nil), contract.Outcomes.Follow(r.Bus, nil)
	contract.Lifecycle.Subscribe(r.Bus, func(event contract.LifecycleEvent) { r.hear(string(event.Kind)) })
	contract.FindSources.Handle(r.Bus, func(_ context.Context, game contract.GameRef) (contract.Sources, error) {
		if hook := locked(r, func() func(string) { return r.lookedUp }); hook != nil {
			hook(game.ID)
		}
		version, err := r.version(game.ID)
		return contract.Sources{Holders: []contract.Holder{{Name: "seed", Version: version}}}, err
	})
	contract.Refresh.Handle(r.Bus, func(_ context.Context, request contract.RefreshRequest) (bus.None, error) {
		if hook := locked(r, func() func(contract.RefreshRequest) { return r.refresh }); hook != nil {
			hook(request)
		}
		return bus.None{}, nil
	})
	r.startTransfer()
	return r
}

func locked[T any](r *rig, get func() T) T {
	r.mu.Lock()
	defer r.mu.Unlock()
	return get()
}

func (r *rig) with(change func()) { locked(r, func() int { change(); return 0 }) }

func (r *rig) hear(what string) { r.with(func() { r.heard = append(r.heard, what) }) }

func (r *rig) hasHeard(what string) bool {
	return locked(r, func() bool { return slices.Contains(r.heard, what) })
}

func (r *rig) offer(id, version string) { r.with(func() { r.offered[id] = version }) }

func (r *rig) version(id string) (string, error) {
	if version := locked(r, func() string { return r.offered[id] }); version != "" {
		return version, nil
	}
	return "", bus.Errorf(contract.NoSource, "%s has no source", id)
}

// startTransfer begins a new life of transfer, which knows of no download.
func (r *rig) startTransfer() {
	r.with(func() { r.requests = map[string]contract.FetchRequest{} })
	r.transfer = r.Connect()
	fetches := contract.Fetches.Own(r.transfer, nil)
	r.fetches = fetches
	contract.FetchManifest.Handle(r.transfer, func(_ context.Context, game contract.GameRef) (contract.RemotePackage, error) {
		version, err := r.version(game.ID)
		if err != nil {
			return contract.RemotePackage{}, err
		}
		return contract.RemotePackage{Manifest: manifestWith(game.ID, version, locked(r, func() disktest.Tree { return r.differing }))}, nil
	})
	contract.StartFetch.Handle(r.transfer, func(_ context.Context, request contract.FetchRequest) (bus.None, error) {
		id := request.Manifest.ID
		fetches.Put(id, contract.Fetch{Ticket: request.Ticket, ID: id, State: contract.FetchRunning})
		r.with(func() { r.requests[id] = request })
		return bus.None{}, nil
	})
	contract.Release.Handle(r.transfer, func(_ context.Context, request contract.ReleaseRequest) (bus.None, error) {
		fetches.Delete(request.ID)
		r.with(func() { delete(r.requests, request.ID) })
		r.hear(map[bool]string{false: "release", true: "release but archives"}[request.KeepArchives])
		return bus.None{}, nil
	})
	r.transfer.Flush(r.t.Context())
}

func (r *rig) start() *rig {
	fsys := disktest.Hook(r.disk, func(op disktest.Op) error {
		if fault := locked(r, func() disktest.Fault { return r.fault }); fault != nil {
			return fault(op)
		}
		return nil
	})
	r.stop = r.Start(contract.Installer, func(ctx context.Context, env service.Env) error { return run(ctx, env, fsys, r.patience) })
	return r
}

func (r *rig) put(folder string, files disktest.Tree) {
	disktest.Write(r.t, disk.OS{}, filepath.Join(r.Games, folder), files)
}

func (r *rig) read(path string) string {
	data, _ := os.ReadFile(filepath.Join(r.Games, path))
	return string(data)
}

func (r *rig) try(action contract.Action, id string) (string, error) {
	ticket, err := contract.Submit.Call(r.t.Context(), r.Bus, contract.Request{ID: id, Action: action})
	return ticket.Ticket, err
}

func (r *rig) submit(action contract.Action, id string) string {
	r.t.Helper()
	ticket, err := r.try(action, id)
	if err != nil {
		r.t.Fatalf("%s %s: %v", action, id, err)
	}
	return ticket
}

func (r *rig) isFetching(id string) bool {
	return locked(r, func() bool { return r.requests[id].Ticket != "" })
}

func (r *rig) fetching(id string) contract.FetchRequest {
	r.t.Helper()
	testkit.Eventually(r.t, id+" is being fetched", func() bool { return r.isFetching(id) })
	return locked(r, func() contract.FetchRequest { return r.requests[id] })
}

func (r *rig) report(id string, state contract.FetchState, reason string) {
	r.t.Helper()
	request := r.fetching(id)
	r.fetches.Put(id, contract.Fetch{Ticket: request.Ticket, ID: id, State: state, Reason: reason, VersionFile: []byte(request.Manifest.Version)})
}

// deliver finishes a download.
func (r *rig) deliver(id string) {
	r.t.Helper()
	request := r.fetching(id)
	for i, target := range request.Targets {
		if target.Path != "" {
			disktest.Write(r.t, disk.OS{}, request.Dir, disktest.Tree{target.Path: packageOf(id, request.Manifest.Version)[request.Manifest.Files[i].Path]})
		}
	}
	r.report(id, contract.FetchDone, "")
}

func (r *rig) waiting(id, reason string) {
	r.t.Helper()
	testkit.Eventually(r.t, id+" says: "+reason, func() bool {
		op, _ := r.operations.Get(id)
		return op.Waiting == reason
	})
}

// ends waits for an operation to leave the table, and checks its code.
func (r *rig) ends(ticket string, want bus.Code) (outcome contract.Outcome) {
	r.t.Helper()
	testkit.Eventually(r.t, "the operation ends", func() (ended bool) {
		if outcome, ended = r.outcomes.Get(ticket); !ended || r.operations.Sync(r.t.Context()) != nil {
			return false
		}
		op, _ := r.operations.Get(outcome.ID)
		return op.Ticket != ticket
	})
	if outcome.Error == nil && want != "" || outcome.Error != nil && outcome.Error.Code != want {
		r.t.Fatalf("%s %s ended with %+v, want %q", outcome.Action, outcome.ID, outcome.Error, want)
	}
	return outcome
}

func (r *rig) ask(request contract.ServeRequest) (contract.Grant, bus.Code) {
	grant, err := contract.MayServe.Call(r.t.Context(), r.Bus, request)
	return grant, bus.CodeOf(err)
}

// stallAt stops the installer at the first disk operation of this name on a path
// with this last element. It returns once that is reached after start.
func (r *rig) stallAt(name, base string, start func()) (goOn func()) {
	reached, gate := make(chan struct{}), make(chan struct{})
	stall := sync.OnceFunc(func() { close(reached); <-gate })
	r.with(func() {
		r.fault = func(op disktest.Op) error {
			if op.Name == name && filepath.Base(op.Path) == base {
				stall()
			}
			return nil
		}
	})
	start()
	<-reached
	goOn = sync.OnceFunc(func() { close(gate) })
	r.t.Cleanup(goOn)
	return goOn
}

// finding returns doctor's first finding with this code, or the zero one.
func (r *rig) finding(code string) contract.Finding {
	r.t.Helper()
	findings, err := contract.Diagnose(contract.Installer).Call(r.t.Context(), r.Bus, bus.None{})
	if err != nil {
		r.t.Fatal(err)
	}
	if i := slices.IndexFunc(findings, func(f contract.Finding) bool { return f.Code == code }); i >= 0 {
		return findings[i]
	}
	return contract.Finding{}
}
