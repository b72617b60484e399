package jobs

import (
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// An uninstall must write its intent and set saves aside before it frees a byte.
// The reserve is a file that holds the room for that, for the day the disk is full.
const (
	reserveFile = "reserve"
	reserveSize = 512 << 10
)

func (r *Runner) reservePath() string { return filepath.Join(r.Games, gamedir.DataDir, reserveFile) }

// refillReserve may fail: the reserve is only a help.
func (r *Runner) refillReserve() {
	if space, err := r.fsys.Space(r.Games); err == nil && space.Free > 4*reserveSize {
		if _, err := r.fsys.Lstat(r.reservePath()); err != nil {
			_ = diskio.Write(r.fsys, r.reservePath(), make([]byte, reserveSize))
		}
	}
}

func (r *Runner) drawOnReserve() {
	if space, err := r.fsys.Space(r.Games); err == nil && space.Free < reserveSize {
		_ = r.fsys.Remove(r.reservePath()) // The step that needs the room reports its lack.
	}
}
