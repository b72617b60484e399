package unpack_test

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// A failing disk must never pass for a whole install, nor for a damaged archive.
func TestEachDiskOperationFails(t *testing.T) {
	t.Parallel()
	memory := disktest.NewMemory()
	r := inMemory(t, memory)
	members, want := samples(2000, 0, 100_000)
	members = append(members, link(rartest.Copy, "copy", "data/a"), link(rartest.HardLink, "hard", "data/a"), link(rartest.Symlink, "soft", "copy"))
	for i, volume := range solid.Volumes(30_000, members...) {
		r.put(fmt.Sprintf("game.part%d.eti", i+1), volume)
	}
	r.put("old.eti", rar4(true, member4{name: "old", data: "3"}))
	r.put("zip.eti", zipOf(t, zipMember{name: "z/ip", data: "4", deflate: true}))
	maps.Copy(want, tree{"copy": want["data/a"], "hard": want["data/a"], "soft": "-> copy", "old": "3", "z/ip": "4"})

	for n, reached := 1, true; reached; n++ {
		hooked := disktest.Hook(memory, func(op disktest.Op) error {
			if op.Changes() && !strings.HasPrefix(op.Path, r.staging+string(filepath.Separator)) {
				t.Errorf("changed something outside staging: %+v", op)
			}
			return disktest.FailAt(n, disktest.ErrInjected)(op)
		})
		_, err := unpack.BuiltIn(hooked).Unpack(t.Context(), r.chosen())
		reached = hooked.Count() >= n
		switch got := disktest.Read(t, memory, r.staging); {
		case err == nil && !maps.Equal(got, want):
			t.Fatalf("operation %d failed, yet unpacking succeeded with %.20q", n, got)
		case err != nil && (!errors.Is(err, disktest.ErrInjected) || errors.Is(err, unpack.ErrDamaged)):
			t.Fatalf("operation %d failed, which was reported as: %v", n, err)
		case !reached && n < 50:
			t.Fatalf("only %d operations went through the seam", n)
		}
	}
}

// Large enough for parallel decoders, and for a decoder and a writer side by side.
func TestLargeArchives(t *testing.T) {
	t.Parallel()
	var members []rartest.Member
	want := tree{}
	for i := range 1500 {
		m := file(fmt.Sprintf("d%d/f%d", i/100, i), fmt.Sprint("content ", i))
		members, want[m.Name] = append(members, m), string(m.Data)
	}
	big := strings.Repeat("0123456789abcdefg", 2<<20)
	members, want["big"] = append(members, file("big", big), file("empty", "")), big
	want["empty"] = ""
	memory := disktest.NewMemory()
	r := inMemory(t, memory)
	job := r.job(rartest.Archive(members...))
	r.expect(job, want)

	writes := 0
	r.Unpacker = unpack.BuiltIn(disktest.Hook(memory, disktest.FailIf(func(op disktest.Op) bool {
		if op.Name == "Write" && filepath.Base(op.Path) == "big" {
			writes++
		}
		return op.Name == "Write" && filepath.Base(op.Path) == "big" && writes > 3
	}, disktest.ErrFull)))
	r.job()
	if _, err := r.Unpack(t.Context(), job); !disk.IsFull(err) || !strings.Contains(err.Error(), `"big"`) {
		t.Errorf("a disk that fills up gave %v", err)
	}
}
