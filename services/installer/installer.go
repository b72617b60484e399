// Package installer is the only service that changes games. It owns the operation
// table, runs every transaction and its recovery, and keeps the gate that transfer
// asks before it serves a chunk.
package installer

import (
	"context"
	"errors"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/gate"
	"github.com/lanspread/lanspread/services/installer/internal/home"
	"github.com/lanspread/lanspread/services/installer/internal/jobs"
	"github.com/lanspread/lanspread/services/installer/internal/queue"
)

const (
	// heldPatience is how long each step waits for a virus scanner to close a file.
	heldPatience = 5 * time.Second
	// hungPatience is how long all games wait for one folder that may never answer.
	hungPatience = 5 * time.Second
	// A recovery that takes longer than readyAfter goes on behind a ready service.
	readyAfter = 3 * time.Second
)

// Run is the installer service.
func Run(ctx context.Context, env service.Env) error { return run(ctx, env, disk.OS{}, hungPatience) }

// installer answers requests. Its queue, gate and sessions exist once recovery has ended.
type installer struct {
	runner    *jobs.Runner
	recovered chan struct{}
	queue     *queue.Queue
	gate      *gate.Gate
	sessions  *jobs.Sessions
}

func run(ctx context.Context, env service.Env, fsys disk.FS, patience time.Duration) error {
	settings := env.Settings.Get()
	work, stop := context.WithCancel(ctx)
	defer stop()
	folder := home.Open(work, home.Config{FS: fsys, Dir: settings.Games, State: env.State, Patience: patience})
	if away := folder.Away(); errors.Is(away, gamedir.ErrInUse) {
		return away
	} else if away != nil {
		// The node must come up, or the player could not choose another folder.
		env.Log.Warn("the games folder is out of reach", "error", away)
	}

	in := &installer{runner: jobs.New(work, env, folder, diskio.Patient(work, fsys, heldPatience)), recovered: make(chan struct{})}
	contract.Submit.Handle(env.Bus, in.submit)
	contract.Cancel.Handle(env.Bus, in.cancel)
	contract.Play.Handle(env.Bus, in.play)
	contract.MayServe.Handle(env.Bus, in.mayServe)
	contract.Diagnose(contract.Installer).Handle(env.Bus, in.diagnose)
	go in.start(work)
	defer func() {
		stop()
		<-in.recovered
		// What is left behind on a hung share keeps the lock on its own game.
		stall.Within(patience, func() {
			env.Bus.Stop()
			in.queue.Wait()
			in.sessions.Wait()
			in.runner.Wait()
		})
		in.queue.Close()
		stall.Within(patience, folder.Release)
	}()

	select {
	case <-in.recovered:
	case <-ctx.Done():
	case <-time.After(readyAfter):
	}
	env.Ready()
	// A folder that comes, goes or is replaced needs a new claim and a recovery.
	same, changed := context.WithCancel(work)
	go func() {
		defer changed()
		folder.Watch(same)
	}()
	if err := service.UntilChanged(same, env, settings, gamesOf); err != nil || ctx.Err() != nil {
		return err
	}
	return service.ErrRestart
}

func gamesOf(settings config.Settings) string { return settings.Games }

func (in *installer) start(ctx context.Context) {
	defer close(in.recovered)
	r := in.runner
	r.RecoverAll(ctx)
	in.queue = queue.Start(ctx, r.Env, r.Games, r.Work)
	in.sessions = jobs.NewSessions(ctx, r, in.queue.Hold)
	in.gate = &gate.Gate{Games: r.Games, Catalog: r.Catalog, Activity: in.queue.Activity}
}

var errRecovering = bus.Errorf(bus.Unavailable, "the installer is still cleaning up after an interruption; try again in a moment")

func (in *installer) hasRecovered() bool {
	select {
	case <-in.recovered:
		return true
	default:
		return false
	}
}

// awaitRecovery ends early enough for the caller to hear why it waited.
func (in *installer) awaitRecovery(ctx context.Context) error {
	select {
	case <-in.recovered:
		return nil
	case <-ctx.Done():
	case <-time.After(2 * readyAfter):
	}
	return errRecovering
}
