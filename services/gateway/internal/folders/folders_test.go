package folders

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/client"
)

func tree(t *testing.T, files ...string) string {
	top := t.TempDir()
	for _, file := range files {
		path := filepath.Join(top, file)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return top
}

func TestListTakesPathsAsPeoplePasteThem(t *testing.T) {
	top := tree(t, "b/x", "Ärger & Co/x", "A/x", ".hidden/x", "Game.EXE", "readme.txt")
	for _, typed := range []string{top, ` "` + top + `" `, top + string(filepath.Separator), top + "/b/.."} {
		got, err := List(t.Context(), typed)
		if err != nil || got.Path != top || got.Parent != filepath.Dir(top) || !got.Exists || got.Free <= 0 || got.Total < got.Free ||
			!reflect.DeepEqual(got.Folders, []string{"A", "b", "Ärger & Co"}) || !reflect.DeepEqual(got.Programs, []string{"Game.EXE"}) {
			t.Errorf("%q: got %+v, %v", typed, got, err)
		}
	}
	if got, err := List(t.Context(), filepath.Join(top, "not", "yet")); err != nil || got.Exists || got.Free <= 0 {
		t.Errorf("a folder that is yet to be made: got %+v, %v", got, err)
	}
	for typed, want := range map[string]string{filepath.Join(top, "readme.txt"): "is a file", "games": "full path", top + "\x00": "full path"} {
		if _, err := List(t.Context(), typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", typed, err)
		}
	}
}

func TestSurveySuggestsETIFolders(t *testing.T) {
	drive := tree(t,
		"LAN/ETI_Launcher/update/game.db",
		"Spiele/Party/quake3/version.ini", "Spiele/Party/quake3/QUAKE3.ETI", "Spiele/Party/wc3/version.ini", "Spiele/Party/wc3/wc3.eti",
		"Programs/editor/version.ini",
	)
	var got []string
	for _, place := range survey(t.Context(), []client.Place{{Kind: "drive", Path: drive}, {Kind: "games", Path: filepath.Join(drive, "LAN")}}) {
		got = append(got, place.Kind+" "+filepath.ToSlash(strings.TrimPrefix(place.Path, drive)))
		if place.Free <= 0 {
			t.Errorf("%s has no free space", place.Path)
		}
	}
	if want := []string{"eti /Spiele/Party", "eti /LAN", "games /LAN", "drive "}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
