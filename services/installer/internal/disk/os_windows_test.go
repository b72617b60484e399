package disk_test

import (
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

func TestOpenFileIsHeld(t *testing.T) {
	r := rig{t, disk.OS{}, t.TempDir()}
	disktest.Write(t, r.FS, r.root, tree{"game.exe": "1", "new": "2"})
	f, err := r.Open(r.at("game.exe"))
	r.is(nil, err)
	for i, err := range []error{
		r.Remove(r.at("game.exe")), r.Rename(r.at("game.exe"), r.at("moved")), r.Rename(r.at("new"), r.at("game.exe")),
	} {
		if !disk.IsHeld(err) {
			t.Errorf("step %d: %v does not count as held", i+1, err)
		}
	}
	if err := r.Remove(r.at("none")); disk.IsHeld(err) {
		t.Errorf("%v counts as held", err)
	}
	r.is(nil, f.Close(), r.Rename(r.at("new"), r.at("game.exe")))
	r.expect(tree{"game.exe": "2"})
}
