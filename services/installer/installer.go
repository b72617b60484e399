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
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/gate"
	"github.com/lanspread/lanspread/services/installer/internal/jobs"
	"github.com/lanspread/lanspread/services/installer/internal/queue"
)

const (
	// heldPatience is how long each step waits for a virus scanner to close a file.
	heldPatience = 5 * time.Second
	// A recovery that takes longer than readyAfter goes on behind a ready service.
	readyAfter = 3 * time.Second
)

// Run is the installer service.
func Run(ctx context.Context, env service.Env) error { return run(ctx, env, disk.OS{}) }

// installer answers requests. Its queue, gate and sessions exist once recovery has ended.
type installer struct {
	runner    *jobs.Runner
	recovered chan struct{}
	queue     *queue.Queue
	gate      *gate.Gate
	sessions  *jobs.Sessions
}

func run(ctx context.Context, env service.Env, fsys disk.FS) error {
	settings := env.Settings.Get()
	release, away := gamedir.Claim(settings.Games, contract.Installer)
	switch {
	case errors.Is(away, gamedir.ErrInUse):
		return away
	case away != nil:
		// The node must come up, or the player could not choose another folder.
		env.Log.Warn("the games folder is out of reach", "error", away)
	default:
		defer release()
	}

	work, stop := context.WithCancel(ctx)
	in := &installer{runner: jobs.New(work, env, settings.Games, diskio.Patient(work, fsys, heldPatience)), recovered: make(chan struct{})}
	contract.Submit.Handle(env.Bus, in.submit)
	contract.Cancel.Handle(env.Bus, in.cancel)
	contract.Play.Handle(env.Bus, in.play)
	contract.MayServe.Handle(env.Bus, in.mayServe)
	contract.Diagnose(contract.Installer).Handle(env.Bus, in.diagnose)
	go in.start(work)
	defer func() {
		stop()
		env.Bus.Stop()
		<-in.recovered
		in.queue.Wait()
		in.sessions.Wait()
	}()

	select {
	case <-in.recovered:
	case <-ctx.Done():
	case <-time.After(readyAfter):
	}
	env.Ready()
	if away != nil {
		return untilReachable(ctx, env, settings)
	}
	return service.UntilChanged(ctx, env, settings, gamesOf)
}

func gamesOf(settings config.Settings) string { return settings.Games }

// untilReachable asks for a restart, and so a recovery, when the drive is back.
func untilReachable(ctx context.Context, env service.Env, settings config.Settings) error {
	for {
		moment, cancel := context.WithTimeout(ctx, time.Second)
		err := service.UntilChanged(moment, env, settings, gamesOf)
		if cancel(); err != nil || ctx.Err() != nil {
			return err
		}
		if release, err := gamedir.Claim(settings.Games, contract.Installer); err == nil {
			release()
			return service.ErrRestart
		}
	}
}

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
