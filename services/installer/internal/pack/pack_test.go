package pack_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io/fs"
	"maps"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/pack"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

type tree = disktest.Tree

func folder(t *testing.T, content tree) *disktest.Memory {
	m := disktest.NewMemory()
	disktest.Write(t, m, "game", content)
	disktest.Write(t, m, "out", nil)
	return m
}

func packTo(ctx context.Context, fsys disk.FS, name string, progress func(done, total int64)) (*pack.Folder, error) {
	f, err := pack.Scan(ctx, fsys, "game")
	if err != nil {
		return nil, err
	}
	return f, f.Pack(ctx, name, progress)
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestRoundTrip(t *testing.T) {
	want := tree{
		"bin/game": "program", "cd.key": "key", "Größe & 100%/地図.pak": string(rartest.Sample(1, 2_500_000)),
		"saves/": "", "zero": "", "bin/data": "-> ../cd.key",
	}
	content := tree{".lanspread_receipt.json": "{}", "bin/Thumbs.db": "x", "home": "-> /home", "bin/up": "-> ../.."}
	maps.Copy(content, want)
	m, then := folder(t, content), time.Date(2004, time.November, 16, 1, 2, 3, 0, time.UTC)
	check(t, m.Chmod("game/bin/game", 0o750), m.Chmod("game/cd.key", 0o400), m.Chtimes("game/cd.key", then))

	var done, total int64
	f, err := packTo(t.Context(), m, "a.eti", func(d, n int64) { done, total = d, n })
	check(t, err)
	if len(f.Warnings) != 2 || done != 2_500_010 || total != done || !f.Has("bin/game") || f.Has("bin") || f.Has("none") {
		t.Errorf("got the warnings %q, and %d of %d bytes", f.Warnings, done, total)
	}
	_, err = unpack.New(m).Unpack(t.Context(), unpack.Job{Archives: []string{"a.eti"}, Into: "out"})
	if got := disktest.Read(t, m, "out"); err != nil || !maps.Equal(got, want) {
		t.Fatalf("got %.40q and %v", got, err)
	}
	program, _ := m.Stat("out/bin/game")
	key, _ := m.Stat("out/cd.key")
	if program.Mode() != 0o755 || key.Mode() != 0o444 || !key.ModTime().Equal(then) {
		t.Errorf("got %+v and %+v", program, key)
	}

	_, err = packTo(t.Context(), m, "b.eti", nil)
	check(t, err, m.SyncDir("."))
	durable := m.PowerCut()
	first, _ := disk.ReadFile(durable, "a.eti", math.MaxInt64)
	second, _ := disk.ReadFile(durable, "b.eti", math.MaxInt64)
	if !bytes.Equal(first, second) || len(first) > 2_000_000 {
		t.Errorf("packing twice gave %d and %d bytes, which should be the same and compressed", len(first), len(second))
	}
	other, err := zip.NewReader(bytes.NewReader(first), int64(len(first)))
	check(t, err)
	if got, err := fs.ReadFile(other, "Größe & 100%/地図.pak"); err != nil || string(got) != want["Größe & 100%/地図.pak"] {
		t.Errorf("another reader got %d bytes: %v", len(got), err)
	}
}

func TestRefusals(t *testing.T) {
	for phrase, content := range map[string]tree{
		`"maps/aux.txt"`:                   {"maps/aux.txt": ""},
		`"what?"`:                          {"what?/a": ""},
		`"d/Map" and "d/map" are the same`: {"d/Map": "", "d/map/a": ""},
		"not valid Unicode":                {"M\x81ll": ""},
		"no file to pack":                  {"empty/": "", "Thumbs.db": ""},
	} {
		if _, err := pack.Scan(t.Context(), folder(t, content), "game"); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q: got %v, want %s", content, err, phrase)
		}
	}
}

func TestAFileThatChangesIsNotPacked(t *testing.T) {
	for _, changed := range []string{"short", "much, much longer"} {
		m := folder(t, tree{"save": "the content"})
		f, err := pack.Scan(t.Context(), m, "game")
		check(t, err)
		disktest.Write(t, m, "game", tree{"save": changed})
		if err := f.Pack(t.Context(), "out/a.eti", nil); err == nil || !strings.Contains(err.Error(), `"save": the file changed`) {
			t.Errorf("got %v", err)
		}
	}
}

func TestFailureLeavesNoArchive(t *testing.T) {
	m := folder(t, tree{"a": strings.Repeat("x", 1_500_000), "d/b": "2"})
	expectNothing := func(err, want error) {
		t.Helper()
		if left := disktest.Read(t, m, "out"); !errors.Is(err, want) || len(left) > 0 || m.OpenFiles() > 0 {
			t.Fatalf("got %v, want %v; left %.10q and %d open files", err, want, left, m.OpenFiles())
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := packTo(ctx, m, "out/a.eti", func(int64, int64) { cancel() })
	expectNothing(err, context.Canceled)

	for n := 1; ; n++ {
		hooked := disktest.Hook(m, disktest.FailAt(n, disktest.ErrInjected))
		if _, err = packTo(t.Context(), hooked, "out/a.eti", nil); hooked.Count() < n {
			break
		}
		expectNothing(err, disktest.ErrInjected)
	}
	check(t, err)
}
