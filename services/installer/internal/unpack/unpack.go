// Package unpack turns a package's archives into an install's files.
//
// It reads and writes only through a disk.FS, and writes only beneath the folder
// that it is given. All names are checked before the first write. Every file is
// a new one, and links are made last, so nothing is written through a link. It
// syncs nothing, and after a failure it leaves the folder for the caller to delete.
package unpack

import (
	"context"
	"errors"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// Why unpacking can fail, besides the errors of the disk. The full error names
// the archive and the file.
var (
	ErrNothingToUnpack = errors.New("there is nothing to unpack")
	ErrDamaged         = archive.ErrDamaged
	ErrEncrypted       = archive.ErrEncrypted
	ErrMissingVolume   = archive.ErrMissingVolume
	ErrUnsupported     = archive.ErrUnsupported
	ErrLimit           = archive.ErrLimit
	ErrUnsafePath      = errors.New("the path leads out of the install")
	ErrBadName         = errors.New("this system cannot hold the name")
	ErrCollision       = errors.New("two names collide on this disk")
)

// Unpacker unpacks archives. They are named by their first volumes, as Choose
// returns them, and a file of a later one replaces that of an earlier one.
type Unpacker interface {
	// List reads only headers. A file's checksum is empty if the archive has no
	// CRC-32 for it; unpacking to nowhere gives them all.
	List(ctx context.Context, archives []string) (*Contents, error)
	// Unpack returns what it made. It refuses what does not fit before it writes.
	Unpack(ctx context.Context, job Job) (*Contents, error)
}

// Job is what to unpack, and where to.
type Job struct {
	Archives []string
	// Into is an existing folder that holds none of the archives' names. If it
	// is "", the files are decoded and checked, and written nowhere.
	Into string
	// Only, if set, picks the files and links to unpack by their File.Path.
	Only func(path string) bool
	// Progress, if set, is told the bytes unpacked so far, one call at a time.
	Progress func(done, total int64)
}

// New returns the built-in unpacker, which leaves a RAR archive that it cannot
// read to an installed unrar.
func New(fsys disk.FS) Unpacker { return &unpacker{fsys: fsys, builtIn: true, findUnrar: findUnrar} }

type unpacker struct {
	fsys      disk.FS
	builtIn   bool
	findUnrar func() string // nil, or gives "", where there is none
}

func (u *unpacker) List(ctx context.Context, archives []string) (*Contents, error) {
	p, err := makePlan(ctx, u.fsys, archives, nil)
	if err != nil {
		return nil, err
	}
	return p.result(), nil
}

func (u *unpacker) Unpack(ctx context.Context, job Job) (*Contents, error) {
	p, err := makePlan(ctx, u.fsys, job.Archives, job.Only)
	if err != nil {
		return nil, err
	}
	for _, s := range p.sources {
		if err := u.chooseDecoder(ctx, s); err != nil {
			return nil, s.about(err)
		}
	}
	stage := &staging{fsys: u.fsys, root: job.Into, plan: p, progress: newProgress(job.Progress, p.Size())}
	if err := stage.prepare(ctx); err != nil {
		return nil, err
	}
	for _, s := range p.sources {
		if err := u.extract(ctx, stage, s); err != nil {
			return nil, s.about(err)
		}
	}
	if err := stage.finish(ctx); err != nil {
		return nil, err
	}
	return p.result(), nil
}
