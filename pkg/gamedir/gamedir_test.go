package gamedir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestParseVersion(t *testing.T) {
	for saved, want := range map[string]string{
		"20251028":                 "20251028",
		" 20251028 \r\n":           "20251028", //nolint:gocritic // The spaces are the case.
		"\xEF\xBB\xBF20251028\x1A": "20251028",
		"\xFF\xFE2\x000\x002\x005\x001\x000\x002\x008\x00\r\x00\n\x00": "20251028",
		"": "", "20251399": "", "v1.2": "", "2025102": "", "202510281": "",
	} {
		if got := ParseVersion([]byte(saved)); got != want {
			t.Errorf("%q: got %q, want %q", saved, got, want)
		}
	}
}

func TestCheckPath(t *testing.T) {
	for _, path := range []string{"a", "server/Wörld & 100%.txt", "console.cfg", ".hidden", strings.Repeat("表", 255)} {
		if err := CheckPath(path); err != nil {
			t.Error(err)
		}
	}
	for _, path := range []string{"", "/a", "a//b", "a/", "../a", "a/./b", `a\b`, "C:a", "a.", "a /b", "NUL", "x/com1.txt", "a\x00", "\xFF", strings.Repeat("a", 256)} {
		if CheckPath(path) == nil {
			t.Errorf("%q was accepted", path)
		}
	}
}

func TestCheckID(t *testing.T) {
	for id, valid := range map[string]bool{
		"quake3": true, "7days": true, "my_game-2": true,
		"": false, "Quake3": false, "a.b": false, "con": false, "lpt1": false, "a\n": false, LauncherDir: false, strings.Repeat("a", 65): false,
	} {
		if err := CheckID(id); (err == nil) != valid {
			t.Errorf("%q: %v", id, err)
		}
	}
}

func TestNamesMatchInAnyCase(t *testing.T) {
	for _, name := range []string{"Local", ".LOCAL.backup", VersionTemp, IntentFile, PinFile, IncomingDir, WriteLockFile} {
		if !IsReserved(name) {
			t.Errorf("%q is not reserved", name)
		}
	}
	for _, name := range []string{".SyncArchive", "Thumbs.db", "a.RSLS", "__rar_12.345", ".DS_Store"} {
		if !IsLeftover(name) {
			t.Errorf("%q is no leftover", name)
		}
	}
	for path, want := range map[string]bool{"QUAKE3.ETI": true, "a.part1.eti": true, "a.r00": true, "sub/a.eti": false, "locale": false} {
		if IsArchive(path) != want || IsReserved(path) || IsLeftover(path) {
			t.Errorf("%q is misjudged", path)
		}
	}
}

func TestStateOf(t *testing.T) {
	for want, folder := range map[State]fstest.MapFS{
		{"Version.INI", "Local", true, true, true}:    {"Version.INI": {}, "Local/save": {}, "A.ETI": {}},
		{"version.ini", "local", true, false, false}:  {"VERSION.INI/x": {}, "version.ini": {}, "local": {Mode: fs.ModeSymlink}},
		{"version.ini", "local", false, false, false}: {"version.ini/x": {}, "local": {}},
	} {
		entries, _ := folder.ReadDir(".")
		if got := StateOf(entries); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestInstalledVersionReadsOnlyTheStartOfAReceipt(t *testing.T) {
	local := t.TempDir()
	if got := InstalledVersion(local); got != "" {
		t.Errorf("with no receipt: %q", got)
	}
	if err := os.WriteFile(filepath.Join(local, ReceiptFile), []byte(`{"schema_version":1,"version":"20251028","files":[`), 0o644); err != nil {
		t.Fatal(err)
	}
	if got := InstalledVersion(local); got != "20251028" {
		t.Errorf("got %q", got)
	}
}

func TestClaimIsExclusiveUntilReleased(t *testing.T) {
	games := t.TempDir()
	release, err := Claim(games, "installer")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Claim(games, "installer"); !errors.Is(err, ErrInUse) {
		t.Fatalf("second claim: %v", err)
	}
	release()
	if release, err = Claim(games, "installer"); err != nil {
		t.Fatal(err)
	}
	release()
}
