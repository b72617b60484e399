package launch

import (
	"context"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
)

const rosterVersion = 1

// Run is one start of a game or of its server.
type Run struct {
	ID     string `json:"id"`
	Server bool   `json:"server"`
	// Local is the install that its programs lie in, as resolve spells it.
	Local string `json:"local"`
	// Earlier are the processes from there that were running before it.
	Earlier []int `json:"earlier"`
}

// Roster tells a game's programs from its server's, which share a folder: a program
// belongs to the last run that began before it appeared. No process listing shows
// which is which, so the runs are also kept in a file, which is only a cache.
type Roster struct {
	path string
	log  *slog.Logger

	mu   sync.Mutex
	runs []*Run // Oldest first.
}

type storedRoster struct {
	durable.Format
	Runs []Run `json:"runs"`
}

// NewRoster returns an empty roster for a state folder.
func NewRoster(state string, log *slog.Logger) *Roster {
	return &Roster{path: filepath.Join(state, "running.json"), log: log}
}

// Resume finds the runs that have outlasted a restart, without reading any game's
// folder. A program that no stored run accounts for counts as its game.
func (r *Roster) Resume(games string) []*Run {
	var stored storedRoster
	_ = durable.ReadJSON(r.path, rosterVersion, &stored) // Without it, servers count as games.
	programs := listPrograms()
	unrecorded := slices.DeleteFunc(installsInUse(resolve(games), programs), func(found Run) bool {
		return slices.ContainsFunc(stored.Runs, func(run Run) bool { return run.ID == found.ID && !run.Server })
	})

	r.mu.Lock()
	defer r.mu.Unlock()
	for _, run := range append(unrecorded, stored.Runs...) {
		r.runs = append(r.runs, &run)
	}
	r.runs = slices.DeleteFunc(slices.Clone(r.runs), func(run *Run) bool { return !r.hasProgram(run, programs) })
	if len(stored.Runs)+len(r.runs) > 0 {
		r.save()
	}
	return slices.Clone(r.runs)
}

func installsInUse(games string, programs []program) (runs []Run) {
	for _, p := range programs {
		for _, file := range p.files {
			below, isBelow := strings.CutPrefix(file, games+separator)
			names := strings.SplitN(below, separator, 3)
			if !isBelow || len(names) < 3 || gamedir.Fold(names[1]) != gamedir.LocalDir {
				continue
			}
			id := gamedir.Fold(names[0])
			if gamedir.CheckID(id) == nil && !slices.ContainsFunc(runs, func(run Run) bool { return run.ID == id }) {
				runs = append(runs, Run{ID: id, Local: strings.TrimSuffix(file, separator+names[2])})
			}
		}
	}
	return runs
}

// Begin enters a plan that is about to start, under the ID that the player asked for.
func (r *Roster) Begin(id string, p *Plan) *Run {
	local := resolve(p.local)
	run := &Run{ID: id, Server: p.request.Server, Local: local, Earlier: inside(local, listPrograms())}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.runs = append(r.runs, run)
	r.save()
	return run
}

// Await returns when a run has no program left, or ctx has ended.
func (r *Roster) Await(ctx context.Context, run *Run) {
	for tick := time.Tick(time.Second); r.isAlive(run); {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
	}
}

// End forgets a run.
func (r *Roster) End(run *Run) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.runs = slices.DeleteFunc(r.runs, func(other *Run) bool { return other == run })
	r.save()
}

func (r *Roster) isAlive(run *Run) bool {
	programs := listPrograms()
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.hasProgram(run, programs)
}

func (r *Roster) hasProgram(run *Run, programs []program) bool {
	return slices.ContainsFunc(inside(run.Local, programs), func(pid int) bool {
		for _, other := range slices.Backward(r.runs) {
			if other.Local == run.Local && !slices.Contains(other.Earlier, pid) {
				return other == run
			}
		}
		return false
	})
}

func (r *Roster) save() {
	stored := storedRoster{Format: durable.Format{SchemaVersion: rosterVersion}}
	for _, run := range r.runs {
		stored.Runs = append(stored.Runs, *run)
	}
	if err := durable.WriteJSON(r.path, rosterVersion, stored); err != nil {
		r.log.Warn("cannot record which games run", "error", err)
	}
}
