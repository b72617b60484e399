package config

import (
	"path/filepath"
	"testing"
)

func TestADriveLetterStartsAtTheTopOfItsDrive(t *testing.T) {
	working := t.TempDir()
	t.Chdir(working)
	drive := filepath.VolumeName(working)
	for typed, want := range map[string]string{drive: drive + `\`, `"` + drive + `"`: drive + `\`, drive + "Games": drive + `\Games`, drive + "/Games": drive + `\Games`} {
		picked, _ := TypedPath(typed)
		if set, err := absolute(typed, working); set != want || picked != want {
			t.Errorf("%s: the setting is %s (%v) and the picker's %s, want %s", typed, set, err, picked, want)
		}
	}
}
