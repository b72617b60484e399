package txn

import (
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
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
	r.needed += r.Taken(max(size-present, 0))
	return r.refusal(r.CheckFile(name, size))
}

func (r *room) check(work string) error { return r.refusal(r.CheckFree(work, r.needed)) }

func (r *room) refusal(cause error) error {
	if cause == nil {
		return nil
	}
	return refuse("%s: %w", r.dir, cause)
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
