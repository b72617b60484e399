package manifest

import (
	"crypto/ed25519"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/gamedir"
)

func sample(paths ...string) Manifest {
	m := Manifest{ID: "quake3", Version: "20251028"}
	for _, path := range paths {
		file, _ := HashFile(path, 8, strings.NewReader("20251028"))
		m.Files = append(m.Files, file)
	}
	m.Sort()
	return m
}

func TestCheckNamesTheCause(t *testing.T) {
	good := sample("version.ini", "quake3.eti", "server/local/version.ini", "server/b")
	if err := good.Check(); err != nil {
		t.Fatal(err)
	}
	for path, cause := range map[string]string{
		"../x": "climbs out", "Local/x": "reserved", "lo\u200ccal/x": "reserved", ".lanspread.json": "reserved", "LANSPR~1.JSO": "reserved", "LOCAL~1.BAC/x": "reserved",
		"version.ini": "twice", "Version.INI": "collides", "a": "collides", "A/c": "collides", "x/Thumbs.db": "leftover",
	} {
		m := sample("version.ini", "a/b", path)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", path, err, cause)
		}
	}
	for cause, spoil := range map[string]func(*Manifest){
		"no version.ini": func(m *Manifest) { m.Files = nil },
		"2 TiB":          func(m *Manifest) { m.Files[0].Size = MaxFileSize + 1 },
		"one hash":       func(m *Manifest) { m.Files[0].Chunks = nil },
		"not a date":     func(m *Manifest) { m.Version = "new" },
		"program":        func(m *Manifest) { m.Program = "../cmd.exe" },
		"200000":         func(m *Manifest) { m.Files = make([]File, MaxFiles+1) },
	} {
		m := sample("version.ini")
		spoil(&m)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestHashCoversEveryField(t *testing.T) {
	seen := map[string]string{}
	for name, change := range map[string]func(*Manifest){
		"nothing": func(*Manifest) {},
		"ID":      func(m *Manifest) { m.ID = "quake4" },
		"version": func(m *Manifest) { m.Version = "" },
		"program": func(m *Manifest) { m.Program = "a.exe" },
		"path":    func(m *Manifest) { m.Files[0].Path = "b" },
		"size":    func(m *Manifest) { m.Files[0].Size++ },
		"content": func(m *Manifest) { m.Files[0].Chunks[0]++ },
	} {
		m := sample("a", "version.ini")
		change(&m)
		if other, taken := seen[m.Hash()]; taken {
			t.Errorf("changing %s and %s gives one hash", name, other)
		}
		seen[m.Hash()] = name
	}
}

// Chunk sizes are part of the peer protocol.
func TestChunkSizeNeverChanges(t *testing.T) {
	for size, want := range map[int64]int64{0: 64 << 10, 128 << 20: 64 << 10, 128<<20 + 1: 128 << 10, 2 << 30: 1 << 20, 86e9: 1 << 20, 128<<30 + 1: 2 << 20} {
		if got := ChunkSize(size); got != want {
			t.Errorf("%d: got %d, want %d", size, got, want)
		}
	}
}

func TestSignatureCoversOneHash(t *testing.T) {
	_, key, _ := ed25519.GenerateKey(nil)
	signature := Sign(key, "doom", "20250101", "abc")
	if !signature.Covers("doom", "20250101", "abc") || signature.Covers("doom", "20250101", "abd") || (Signature{}).Covers("doom", "20250101", "abc") {
		t.Error("a signature must cover its own hash and no other")
	}
	if signature.Covers("quake", "20250101", "abc") || signature.Covers("doom", "20990101", "abc") {
		t.Error("a signature must not carry over to another game or version")
	}
}

func FuzzCheck(f *testing.F) {
	for _, path := range []string{"a/b", "../a", "local/x", `a\..\..\b`, "/etc/passwd", "C:/x", "VERSION.INI"} {
		seed, _ := json.Marshal(sample("version.ini", path))
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var m Manifest
		if json.Unmarshal(data, &m) != nil || m.Check() != nil {
			return
		}
		for _, file := range m.Files {
			root, _, _ := strings.Cut(filepath.ToSlash(filepath.Clean(file.Path)), "/")
			if !filepath.IsLocal(file.Path) || strings.Contains(file.Path, `\`) || gamedir.IsReserved(root) {
				t.Fatalf("accepted %q", file.Path)
			}
			if count := file.ChunkCount(); count > 0 {
				file.ChunkHash(count - 1)
			}
		}
	})
}
