package txn

import (
	"context"
	"errors"
	"fmt"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// Install unpacks the package as local/, in place of the install that is there,
// and carries the player's files into it. For the overruled paths the package wins
// whatever the player did. After a failure the old install is as it was.
func (g *Game) Install(ctx context.Context, overruled ...string) error {
	f, err := g.Look()
	if err != nil {
		return err
	}
	staged := &staging{Game: g, dir: g.path(gamedir.StagingDir), overruled: overruled}
	if err := staged.check(ctx, f); err != nil {
		return err
	}
	begin, notes := intent{State: installing, Version: staged.receipt.Version}, len(g.Notes)
	if f.Installed {
		begin.State = updating
	}
	if err = g.record(begin); err == nil {
		err = staged.build(ctx, f)
	}
	if err == nil {
		err = g.FS.Rename(staged.dir, g.path(gamedir.LocalDir)) // The commit.
	}
	if err != nil {
		g.Notes = g.Notes[:notes]
		return g.rollBack(ctx, err)
	}
	return g.conclude(ctx, f)
}

// check refuses what can be seen to fail, before the old install is touched.
func (s *staging) check(ctx context.Context, f Folder) (err error) {
	if err := checkLocal(f); err != nil {
		return err
	}
	if !f.Downloaded {
		return refuse("%s is not downloaded", s.ID)
	}
	if err := s.checkWhole(); err != nil {
		return err
	}
	if s.receipt, err = s.content(f); err != nil {
		return err
	}
	if err := s.checkArchives(ctx); err != nil {
		return err
	}
	if !f.Installed {
		return errors.Join(s.vacate(f, gamedir.StagingDir), s.dropOldScripts(f))
	}
	had, err := s.shipped(ctx, f)
	if err != nil {
		return err
	}
	s.old = had.Files
	return s.vacate(f, gamedir.StagingDir, gamedir.BackupDir)
}

func (s *staging) checkArchives(ctx context.Context) (err error) {
	if s.archives, err = unpack.Choose(s.FS, s.Dir, s.ID); err != nil && !errors.Is(err, unpack.ErrNothingToUnpack) {
		return err
	}
	if len(s.archives) == 0 {
		return refuse("there is nothing to unpack: the package of %s has no archive to install", s.ID)
	}
	contents, err := s.Unpacker.List(ctx, s.archives)
	if err != nil {
		return err
	}
	space, err := s.FS.Space(s.Dir)
	if err != nil {
		return err
	}
	if err := contents.Fits(space); err != nil {
		return refuse("%s: %w", s.Dir, err)
	}
	return nil
}

// CheckInstall says why an install would be refused whatever the package holds.
func (g *Game) CheckInstall(f Folder) error { return checkLocal(f) }

func (g *Game) rollBack(ctx context.Context, cause error) error {
	err := g.FS.SyncDir(g.Dir)
	if err == nil {
		err = g.recoverInstall(context.WithoutCancel(ctx))
	}
	if err != nil {
		return fmt.Errorf("%w; undoing it is not finished, and goes on with the next action on this game: %w", cause, err)
	}
	return cause
}

// conclude follows the commit. Once that is on disk the install has succeeded,
// and recovery does what fails here.
func (g *Game) conclude(ctx context.Context, before Folder) error {
	if err := g.FS.SyncDir(g.Dir); err != nil {
		return fmt.Errorf("the new install is in place, but may not outlast a power cut: %w", err)
	}
	var err error
	if before.Installed {
		err = g.dropOldScripts(before)
	}
	if err == nil {
		err = g.record(intent{State: none})
	}
	if err == nil {
		err = g.recoverInstall(context.WithoutCancel(ctx))
	}
	if err != nil {
		g.Note("cleaning up is not finished, and goes on with the next action on this game: %v", err)
	}
	return nil
}
