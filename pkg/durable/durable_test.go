package durable

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

type note struct {
	Format
	Text string `json:"text"`
}

func TestWriteReplacesAndLeavesNothingElse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "note.json")
	for _, text := range []string{"first", "second"} {
		if err := WriteJSON(path, 1, note{Format{1}, text}); err != nil {
			t.Fatal(err)
		}
	}
	var got note
	if err := ReadJSON(path, 1, &got); err != nil || got.Text != "second" {
		t.Fatalf("got %+v, %v", got, err)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Fatalf("folder holds %v", entries)
	}
}

func TestNewerFormatIsNeitherReadNorOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "note.json")
	const newer = `{"schema_version": 2, "text": ["another", "shape"]}`
	if err := WriteFile(path, []byte(newer)); err != nil {
		t.Fatal(err)
	}
	if err := ReadJSON(path, 1, &note{}); !errors.Is(err, ErrNewer) {
		t.Errorf("read: %v", err)
	}
	if err := WriteJSON(path, 1, note{Format: Format{1}}); !errors.Is(err, ErrNewer) {
		t.Errorf("write: %v", err)
	}
	if data, _ := os.ReadFile(path); string(data) != newer {
		t.Errorf("file now holds %s", data)
	}
}
