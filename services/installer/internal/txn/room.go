package txn

import (
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// spareRoom is left over for the intent log, the pin and the receipt.
const spareRoom = 256 << 10

// room adds up what files will take on a disk.
type room struct {
	disk.Space
	dir    string
	needed int64
}

func (g *Game) room() (*room, error) {
	space, err := g.FS.Space(g.Dir)
	return &room{Space: space, dir: g.Dir, needed: spareRoom}, err
}

// add counts a file of which present bytes are on the disk already.
func (r *room) add(name string, size, present int64) error {
	if size > r.MaxFile {
		return refuse("%w: %s is %s, and the %s file system of %s holds no file over %s; use a disk with NTFS",
			unpack.ErrDoesNotFit, name, Size(size), r.Kind, r.dir, Size(r.MaxFile))
	}
	blocks := (max(size-present, 0) + r.BlockSize - 1) / r.BlockSize
	r.needed += blocks * r.BlockSize
	return nil
}

func (r *room) check(what string) error {
	if r.needed > r.Free {
		return refuse("%w: %s needs %s of space, and %s is free at %s", unpack.ErrDoesNotFit, what, Size(r.needed), Size(r.Free), r.dir)
	}
	return nil
}

func (d *Download) checkRoom(f Folder, thenInstall bool) error {
	g := d.game
	r, err := g.room()
	if err != nil {
		return err
	}
	var packed int64
	for i, file := range d.Pin.Manifest.Files {
		var present int64
		if target := d.Targets[i]; !target.Fresh && target.Path != "" {
			name := diskio.Join(g.Dir, target.Path)
			if !d.isIncoming(i) {
				name = f.path(target.Path)
			}
			if info, err := g.FS.Lstat(name); err == nil {
				present = info.Size()
			}
		}
		if err := r.add(file.Path, file.Size, present); err != nil {
			return err
		}
		if gamedir.IsArchive(file.Path) && strings.HasPrefix(gamedir.Fold(file.Path), g.ID+".") {
			packed += file.Size
		}
	}
	if !thenInstall {
		return r.check("downloading " + g.ID)
	}
	// Only the archive's listing gives the true figure, which is hardly ever less.
	r.needed += packed
	return r.check("downloading and unpacking " + g.ID)
}

// Size writes a number of bytes for people.
func Size(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }
