package unpack_test

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

func TestPathsThatClimbOut(t *testing.T) {
	withBoth(t, func(r *rig) {
		absolute := filepath.Join(r.dir, "evil")
		for _, name := range []string{"../evil", `..\evil`, "a/../../evil", "a/../evil", "..", absolute, `C:\evil`, "c:evil", `\\pc\share\evil`} {
			for _, m := range []rartest.Member{file(name, "x"), {Name: name, Kind: rartest.Folder}, link(rartest.Symlink, name, "ok")} {
				r.refuseUnwritten(r.job(rartest.Archive(file("ok", "x"), m)), unpack.ErrUnsafePath, "0.eti", fmt.Sprintf("%q", name))
			}
		}
		if around := disktest.Read(r, r.fsys, r.dir); len(around) != 2 {
			r.Errorf("the game folder holds %.20q", around)
		}
	})
}

func TestLinksThatLeaveAreSkipped(t *testing.T) {
	withBoth(t, func(r *rig) {
		secret := r.put("secret", []byte("private"))
		for _, kind := range []rartest.Kind{rartest.Symlink, rartest.HardLink, rartest.Copy} {
			for _, target := range []string{"../secret", `..\secret`, "a/../../secret", "../staging/ok", secret, `C:\secret`} {
				contents := r.expect(r.job(rartest.Archive(file("ok", "x"), link(kind, "out", target))), tree{"ok": "x"})
				if len(contents.Warnings) != 1 || !strings.Contains(contents.Warnings[0], `"out"`) {
					r.Errorf("a link to %q gave the warnings %q", target, contents.Warnings)
				}
			}
		}
	})
}

func TestNothingIsWrittenThroughALink(t *testing.T) {
	needSymlinks(t)
	withBoth(t, func(r *rig) {
		r.expect(r.job(rartest.Archive(link(rartest.Symlink, "up", ".."), file("up/evil", "x"))), tree{"up/evil": "x"})
		r.refuseUnwritten(r.job(rartest.Archive(link(rartest.Symlink, "here", "."), file("here/x", "x"))), unpack.ErrCollision, `"here"`)
		r.refuseUnwritten(r.job(rartest.Archive(link(rartest.Symlink, "here", ".")), rartest.Archive(file("HERE/x", "x"))), unpack.ErrCollision)

		// Each link alone stays inside, but "d/root/.." would follow the first one out.
		r.expect(r.job(rartest.Archive(link(rartest.Symlink, "d/root", ".."), link(rartest.Symlink, "out", "d/root/.."))),
			tree{"d/root": "-> ..", "out": "-> d"})

		for _, name := range []string{"planted", "planted/evil"} {
			job := r.job(rartest.Archive(file(name, "x")))
			disktest.Write(r, r.fsys, r.staging, tree{"planted": "-> .."})
			r.refuse(job, unpack.ErrCollision, "planted")
		}
	})
}

func TestWithoutLinks(t *testing.T) {
	t.Parallel()
	fat := disktest.NewMemory()
	fat.NoLinks = true
	r := inMemory(t, fat)
	contents := r.expect(r.job(rartest.Archive(
		link(rartest.Symlink, "folder", "d"), link(rartest.Symlink, "e/soft", "../d/a"), file("d/a", "one"), link(rartest.HardLink, "hard", "d/a"),
	)), tree{"d/a": "one", "e/soft": "one", "hard": "one"})
	if len(contents.Warnings) != 1 || !strings.Contains(contents.Warnings[0], `"folder"`) {
		t.Errorf("got the warnings %q", contents.Warnings)
	}
}

func TestOwnNamesAreSkipped(t *testing.T) {
	t.Parallel()
	r := inMemory(t, disktest.NewMemory())
	contents := r.expect(r.job(rartest.Archive(
		file(".lanspread_owned", ""), file(".LANSPREAD_receipt.json", "{}"), file("sub/.lanspread_owned", "x"),
	)), tree{"sub/.lanspread_owned": "x"})
	if len(contents.Warnings) != 2 {
		t.Errorf("got the warnings %q", contents.Warnings)
	}
}

func TestCollisions(t *testing.T) {
	t.Parallel()
	windows := disktest.NewMemory()
	windows.FoldCase = true
	twins := rartest.Archive(file("Data/Map.bsp", "1"), file("data/map.BSP", "2"))
	rigs := []*rig{inMemory(t, windows)}
	if runtime.GOOS == "windows" {
		rigs = append(rigs, onDisk(t))
	}
	for _, r := range rigs {
		r.refuse(r.job(twins), unpack.ErrCollision, `"Data/Map.bsp"`, `"data/map.BSP"`)
		r.refuse(r.job(rartest.Archive(file("MAPS", "1"), file("maps/a", "2"))), unpack.ErrCollision, `"MAPS"`, `"maps"`)
		_, err := r.Unpack(t.Context(), r.job(rartest.Archive(file("Data/a", "1"), file("DATA/b", "2"))))
		if got := disktest.Read(t, r.fsys, r.staging); err != nil || !maps.Equal(got, tree{"Data/a": "1", "Data/b": "2"}) {
			t.Errorf("one folder in two spellings gave %q and %v", got, err)
		}
	}

	linux := inMemory(t, disktest.NewMemory())
	linux.expect(linux.job(twins), tree{"Data/Map.bsp": "1", "data/map.BSP": "2"})
	linux.refuseUnwritten(linux.job(rartest.Archive(file("a/b", "1"), file(`a\b`, "2"))), unpack.ErrCollision, `"a/b"`)
	linux.refuseUnwritten(linux.job(rartest.Archive(file("a/b", "1"), file("a", "2"))), unpack.ErrCollision, "both a file and a folder")
}

func TestNamesThatTheSystemCannotHold(t *testing.T) {
	t.Parallel()
	r := onDisk(t)
	for _, name := range []string{"", ".", "zero\x00byte", strings.Repeat("n", 256), strings.Repeat("n", 256) + "/a"} {
		r.refuse(r.job(rartest.Archive(file(name, "x"))), unpack.ErrBadName, strings.TrimSuffix(fmt.Sprintf("%.200q", name), `"`))
	}
	for _, name := range []string{"nul", "maps/COM1.txt", "game.exe:stream", "what?", "dot.", "space /a", ".. /a"} {
		if job := r.job(rartest.Archive(file(name, "x"))); runtime.GOOS == "windows" {
			r.refuseUnwritten(job, unpack.ErrBadName, name)
		} else {
			r.expect(job, tree{name: "x"})
		}
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	small := disktest.NewMemory()
	small.Capacity, small.Kind, small.MaxFile = 6e9, "FAT32", 1<<32-1
	r := inMemory(t, small)
	sized := func(name string, size int64) rartest.Member {
		return rartest.Member{Name: name, Data: []byte("x"), DeclaredSize: size}
	}
	r.refuseUnwritten(r.job(compressed.Archive(sized("d/big.pak", 5e9))), disk.ErrDoesNotFit, "big.pak", "5.0 GB", "FAT32")
	r.refuseUnwritten(r.job(compressed.Archive(sized("d/a", 4e9), link(rartest.Copy, "b", "d/a"))), disk.ErrDoesNotFit, "needs 8.0 GB", "6.0 GB is free")
	small.MaxFile = math.MaxInt64
	r.refuseUnwritten(r.job(compressed.Archive(sized("a", 1<<62), sized("b", 1<<62), sized("c", 1<<62), sized("d", 1<<62))), disk.ErrDoesNotFit)

	huge := rartest.Options{Compress: true, RAR7: true, Dictionary: 8 << 30}
	r.refuseUnwritten(r.job(huge.Archive(file("a.pak", "x"))), unpack.ErrLimit, "a.pak", "8192 MiB", "4 GiB")
	huge.Dictionary = 4 << 30
	r.expect(r.job(huge.Archive(file("a.pak", "x"))), tree{"a.pak": "x"})
	r.refuseUnwritten(r.job(rartest.Archive(file(strings.Repeat("d/", 2048)+"a", "x"))), unpack.ErrLimit, "4096 bytes")

	r.refuseUnwritten(r.job(), unpack.ErrNothingToUnpack)
	r.refuseUnwritten(r.job(rartest.Archive(rartest.Member{Name: "d", Kind: rartest.Folder})), unpack.ErrNothingToUnpack)
}
