package txn

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
	"github.com/lanspread/lanspread/services/installer/internal/saves"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// staging is an install in the making.
type staging struct {
	*Game
	dir      string
	archives []string
	receipt  receipt.Receipt
	// old is what the install that it replaces was shipped with.
	old       []receipt.File
	overruled []string
}

// build leaves the whole new install on disk, and the name local free.
func (s *staging) build(ctx context.Context, f Folder) (err error) {
	var backup string
	if f.Installed {
		if backup, err = s.backUp(f.Local()); err != nil {
			return err
		}
	}
	if err := s.unpack(ctx); err != nil {
		return err
	}
	if err := s.carrySaves(ctx, backup); err != nil {
		return err
	}
	if err := s.receipt.Write(s.FS, filepath.Join(s.dir, gamedir.ReceiptFile)); err != nil {
		return err
	}
	// From here on the intent alone proves whose folder this is.
	if err := s.unmark(s.dir); err != nil {
		return err
	}
	if err := s.FS.SyncTree(s.dir); err != nil {
		return err
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	// On Windows the commit would replace a file that has taken the name meanwhile.
	now, err := s.Look()
	if err == nil && now.has(gamedir.LocalDir) {
		return refuse("another program made %s during the install", now.Local())
	}
	return err
}

func (s *staging) unpack(ctx context.Context) error {
	if err := s.FS.Mkdir(s.dir); err != nil {
		return err
	}
	if err := s.mark(s.dir); err != nil {
		return err
	}
	contents, err := s.Unpacker.Unpack(ctx, unpack.Job{Archives: s.archives, Into: s.dir, Progress: s.Progress})
	if err != nil {
		return err
	}
	s.Notes, s.receipt.Files = append(s.Notes, contents.Warnings...), receipt.FilesOf(contents)
	var missing []string
	for _, file := range contents.Files {
		if !receipt.IsProgram(file.Path) {
			continue
		}
		if _, err := s.FS.Lstat(diskio.Join(s.dir, file.Path)); errors.Is(err, fs.ErrNotExist) {
			missing = append(missing, file.Path)
		}
	}
	if len(missing) > 0 {
		s.Note("gone right after unpacking, perhaps taken by a virus scanner: %s; allow the game's folder in the scanner, then repair", Names(missing))
	}
	return nil
}

// carrySaves takes the player's files from the backup, or without one from the
// latest uninstall. Those stay on the shelf, so they are copied for real.
func (s *staging) carrySaves(ctx context.Context, backup string) error {
	carrier := saves.Carrier{FS: s.FS, Staging: s.dir, Shipped: s.receipt.Files, Overruled: s.overruled, Duplicate: diskio.Copy}
	var files saves.Files
	var err error
	if backup == "" {
		files, err = s.shelf().Latest(ctx)
	} else {
		carrier.Duplicate = diskio.Share
		files, err = saves.Find(ctx, s.FS, backup, s.old)
	}
	if err != nil || len(files.Items) == 0 {
		return err
	}
	lost, err := carrier.Carry(ctx, files)
	if err != nil {
		return err
	}
	set := files.Dir
	if backup == "" {
		s.Note("your files were brought back from %s", set)
	} else if set, err = s.shelf().Keep(ctx, "update", lost); err != nil {
		return err
	}
	if paths := lost.Paths(); len(paths) > 0 {
		s.Note("the package replaced or dropped %s; your copies are in %s", Names(paths), set)
	}
	return nil
}
