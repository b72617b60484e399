package library

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/stall"
	"github.com/lanspread/lanspread/pkg/volume"
	"github.com/lanspread/lanspread/services/library/internal/index"
	"github.com/lanspread/lanspread/services/library/internal/scan"
)

// storage is one games folder with its index.
type storage struct {
	world      world
	dir, state string
	log        *slog.Logger
	guard      stall.Guard
	// volume is nil if the folder was out of reach at the start, and away says why.
	volume  *volume.Volume
	away    error
	network bool
	index   *index.Index
	release func()
}

func (w world) openStorage(dir string, env service.Env) (*storage, error) {
	// The start waits less for the folder than a scan does, since a late answer is still heard.
	s := &storage{world: w, dir: dir, state: env.State, log: env.Log, guard: stall.Guard{Patience: w.Patience / 5}, release: func() {}}
	name := sha256.Sum256([]byte(dir))
	places := []string{filepath.Join(env.State, "libraries", fmt.Sprintf("%x", name[:8]), "library.db"), ""}
	if s.volume, s.away = s.find(); s.away != nil {
		env.Log.Warn("the games folder is out of reach", "path", dir, "error", s.away)
	} else {
		s.volume.Remember()
		switch release, err := gamedir.Claim(dir, contract.Library); {
		case errors.Is(err, gamedir.ErrInUse):
			return nil, err
		case err != nil:
			env.Log.Warn("cannot lock the games folder", "error", err)
		default:
			s.release = release
		}
		if s.network = w.isNetwork(dir); !s.network {
			places = append([]string{filepath.Join(dir, gamedir.DataDir, "library.db")}, places...)
		}
	}
	s.guard.Patience = w.Patience
	var err error
	for _, path := range places {
		if s.index, err = index.Open(path, env.Log); err == nil {
			return s, nil
		}
		env.Log.Info("the index goes elsewhere", "cause", err)
	}
	s.release()
	return nil, err
}

func (s *storage) find() (*volume.Volume, error) {
	return stall.Run(&s.guard, s.dir, func(func()) (*volume.Volume, error) { return volume.Find(s.world.Disk, s.dir, s.state) })
}

func (s *storage) close() {
	stall.Within(s.world.closeWait, func() {
		if err := s.index.Close(); err != nil {
			s.log.Warn("cannot close the index", "error", err)
		}
		s.release()
		stats := s.index.Stats()
		s.log.Debug("index closed", "index_writes", stats.Writes, "longest_write", stats.LongestWrite)
	})
}

func (s *storage) restartIfDamaged(err error) error {
	select {
	case <-s.index.Damaged():
		return service.ErrRestart
	default:
		return err
	}
}

// watch tells the scanner when the folder goes away. It returns when ctx ends, or
// when the folder has come back or was replaced.
func (s *storage) watch(ctx context.Context, scanner *scan.Scanner) {
	tick := pace.Tick(s.world.poll)
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		if scanner.Away() != nil {
			if _, err := s.find(); err == nil {
				return
			}
			continue
		}
		_, err := stall.Run(&s.guard, s.dir, func(func()) (struct{}, error) { return struct{}{}, s.check() })
		switch {
		case errors.Is(err, volume.ErrReplaced):
			return
		case err != nil:
			s.log.Warn("the games folder is out of reach", "path", s.dir, "error", err)
			scanner.SetAway(err)
		default:
			scanner.Retry()
		}
	}
}

func (s *storage) check() error {
	if err := s.volume.Check(); err != nil || s.index.Path == "" {
		return err
	}
	if _, err := os.Stat(s.index.Path); errors.Is(err, fs.ErrNotExist) {
		return volume.ErrReplaced
	}
	return nil
}
