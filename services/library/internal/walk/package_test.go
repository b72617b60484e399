package walk

import (
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/lanspread/lanspread/pkg/manifest"
)

func TestPackagePastALimitIsRefusedByName(t *testing.T) {
	entries, _ := fstest.MapFS{"file": {}}.ReadDir(".")
	// There is no disk, so the refusal must come before any file is asked for its size.
	crowded, err := New(nil).Package(Top{entries: slices.Repeat([]fs.DirEntry{entries[0]}, manifest.MaxFiles+1)}, func() {})
	if err != nil {
		t.Fatal(err)
	}
	huge := Package{Files: []File{{Path: "game.eti"}}}
	huge.Files[0].Size = 1 << 60
	for limit, found := range map[string]Package{"200000 files": crowded, "2 TiB": huge} {
		if err := found.Check("game"); err == nil || !strings.Contains(err.Error(), limit) {
			t.Errorf("got %v, want the limit of %s", err, limit)
		}
	}
}
