package unpack_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

// The tests in this file run against both implementations.

var (
	compressed = rartest.Options{Compress: true}
	solid      = rartest.Options{Compress: true, Solid: true}
)

func TestEveryWayOfPacking(t *testing.T) {
	withBoth(t, func(r *rig) {
		members, want := samples(0, 70_000, 1, 0, 200_000, 0)
		for _, options := range []rartest.Options{{}, compressed, solid} {
			r.expect(r.job(options.Archive(members...)), want)
		}
	})
}

func TestVolumes(t *testing.T) {
	withBoth(t, func(r *rig) {
		members, want := samples(30_000, 10, 90_000)
		volumes := solid.Volumes(6000, members...)
		for i, volume := range volumes {
			r.put(fmt.Sprintf("game.part%02d.eti", i+1), volume)
		}
		r.expect(r.chosen(), want)

		r.put("game.part03.eti", volumes[3])
		r.refuseUnwritten(r.chosen(), unpack.ErrDamaged, "game.part03.eti is not volume 3")
		r.put("game.part03.eti", volumes[2][:3000])
		r.refuseUnwritten(r.chosen(), unpack.ErrDamaged, "game.part03.eti is cut short")
	})
}

func TestSelfExtracting(t *testing.T) {
	withBoth(t, func(r *rig) {
		stub := append([]byte("MZ"), make([]byte, 300_000)...)
		r.expect(r.job(append(stub, compressed.Archive(file("a", "one"))...)), tree{"a": "one"})
	})
}

func TestFoldersTimesAndModes(t *testing.T) {
	withBoth(t, func(r *rig) {
		then := time.Date(2004, time.November, 16, 12, 30, 5, 123_456_700, time.UTC)
		contents := r.expect(r.job(rartest.Archive(
			rartest.Member{Name: "bin/game", Data: []byte("x"), Mode: 0o4755, Modified: then},
			rartest.Member{Name: "bin/cd.key", Data: []byte("k"), Mode: 0o444, Modified: time.Unix(0, 0)},
			rartest.Member{Name: "bin", Kind: rartest.Folder, Mode: 0o500, Modified: then},
			rartest.Member{Name: "saves/empty", Kind: rartest.Folder},
		)), tree{"bin/game": "x", "bin/cd.key": "k", "saves/empty/": ""})

		stat := func(name string) os.FileInfo {
			info, err := os.Stat(filepath.Join(r.staging, name))
			check(r, err)
			return info
		}
		game, key, bin := stat("bin/game"), stat("bin/cd.key"), stat("bin")
		if !game.ModTime().Equal(then) || !bin.ModTime().Equal(then) || key.ModTime().UTC().Year() != 1980 {
			r.Errorf("got the times %v, %v and %v", game.ModTime(), bin.ModTime(), key.ModTime())
		}
		if !contents.Files[1].Modified.Equal(key.ModTime()) {
			r.Errorf("reported the time %v, but the disk has %v", contents.Files[1].Modified, key.ModTime())
		}
		if key.Mode()&0o222 != 0 || bin.Mode()&0o700 != 0o700 ||
			runtime.GOOS != "windows" && game.Mode()&(os.ModeSetuid|0o700) != 0o700 {
			r.Errorf("got the modes %v, %v and %v", game.Mode(), bin.Mode(), key.Mode())
		}
	})
}

func TestLongAndOddNames(t *testing.T) {
	withBoth(t, func(r *rig) {
		long := strings.Repeat("a folder with a long name/", 14) + "file.txt"
		r.expect(r.job(rartest.Archive(
			file(long, "1"), file("Größe & 100%/地図..pak", "2"), file(`.\maps\\dust.bsp`, "3"), file("-rf", "4"),
		)), tree{long: "1", "Größe & 100%/地図..pak": "2", "maps/dust.bsp": "3", "-rf": "4"})
	})
}

func TestCopiesAndHardLinks(t *testing.T) {
	withBoth(t, func(r *rig) {
		r.expect(r.job(solid.Archive(
			file("a", "same"), link(rartest.Copy, "d/copy", "a"), link(rartest.HardLink, "hard", "d/copy"), file("z", "last"),
		)), tree{"a": "same", "d/copy": "same", "hard": "same", "z": "last"})

		check(r, os.WriteFile(filepath.Join(r.staging, "d", "copy"), []byte("changed"), 0o666))
		if got := disktest.Read(r, r.fsys, r.staging)["a"]; got != "same" {
			r.Errorf("changing the copy made the original %q", got)
		}
		r.refuseUnwritten(r.job(rartest.Archive(link(rartest.Copy, "copy", "gone"))), unpack.ErrDamaged, `"copy"`, `"gone"`)
	})
}

func TestLaterArchivesOverride(t *testing.T) {
	withBoth(t, func(r *rig) {
		contents := r.expect(r.job(
			solid.Archive(file("Data/Map", "old map"), link(rartest.Copy, "spare", "Data/Map"), file("game.exe", "v1"), file("keep", "k")),
			rartest.Archive(file("DATA/map", "new map"), file("data/extra", "e"), file("game.exe", "v2")),
		), tree{"Data/Map": "new map", "Data/extra": "e", "spare": "old map", "game.exe": "v2", "keep": "k"})
		if contents.Size() != 18 {
			r.Errorf("got a size of %d, which should count only what is left", contents.Size())
		}
	})
}

func TestOnlyChosenFiles(t *testing.T) {
	withBoth(t, func(r *rig) {
		members, all := samples(40_000, 40_000, 40_000)
		members = append(members, link(rartest.Copy, "other/copy", "data/a"), rartest.Member{Name: "empty", Kind: rartest.Folder})
		for _, options := range []rartest.Options{compressed, solid} {
			for wanted, content := range map[string]string{"data/b": all["data/b"], "other/copy": all["data/a"]} {
				job := r.job(options.Archive(members...))
				job.Only = func(path string) bool { return path == wanted }
				r.expect(job, tree{wanted: content})
			}
		}
	})
}

// The checksum is that of the reference implementation for no bytes.
var emptyBLAKE2, _ = hex.DecodeString("dd0e891776933f43c7d032b08a917e25741f8aa9a12c12e1cac8801500f2ca4f")

func TestListingAndUnpackingToNowhere(t *testing.T) {
	withBoth(t, func(r *rig) {
		job := r.job(solid.Archive(file("a", "one"), link(rartest.Copy, "b", "a"), rartest.Member{Name: "c", BLAKE2: emptyBLAKE2}))
		listed, err := r.List(r.Context(), job.Archives)
		check(r, err)
		job.Into = ""
		decoded, err := r.Unpack(r.Context(), job)
		check(r, err)
		for i, content := range []string{"one", "one", ""} {
			l, d := listed.Files[i], decoded.Files[i]
			if d.Checksum != checksum(content) || l.Size != int64(len(content)) || l.Checksum.Matches(d.Checksum) != (l.Path != "c") {
				r.Errorf("listed %+v and decoded %+v for %q", l, d, content)
			}
		}
		if left := disktest.Read(r, r.fsys, r.staging); len(left) > 0 {
			r.Errorf("wrote %q", left)
		}
	})
}

func TestDamage(t *testing.T) {
	withBoth(t, func(r *rig) {
		stored := rartest.Archive(file("ok", "fine"), file("bad.pak", "the content"))
		r.refuse(r.job(bytes.Replace(stored, []byte("content"), []byte("contemt"), 1)), unpack.ErrDamaged, "0.eti", "bad.pak", "CRC-32")
		r.refuseUnwritten(r.job(bytes.Replace(stored, []byte("bad.pak"), []byte("bad.pek"), 1)), unpack.ErrDamaged, "bad header")
		r.refuse(r.job(rartest.Archive(rartest.Member{Name: "bad.pak", Data: []byte("x"), BLAKE2: emptyBLAKE2})),
			unpack.ErrDamaged, "bad.pak", "BLAKE2")
		for _, notArchive := range []string{"", "<html>Not found</html>", strings.Repeat("\x00", 5000)} {
			r.refuseUnwritten(r.job([]byte(notArchive)), unpack.ErrDamaged, "0.eti", "neither a RAR nor")
		}
	})
}

func TestNeverMoreThanDeclared(t *testing.T) {
	withBoth(t, func(r *rig) {
		for _, options := range []rartest.Options{{}, compressed} {
			for _, declared := range []int64{10, 400_000} {
				lie := rartest.Member{Name: "lie", Data: make([]byte, 300_000), DeclaredSize: declared}
				r.refuse(r.job(options.Archive(lie)), unpack.ErrDamaged, "0.eti")
				if written := len(disktest.Read(r, r.fsys, r.staging)["lie"]); int64(written) > declared {
					r.Errorf("wrote %d bytes of a file declared with %d", written, declared)
				}
			}
		}
	})
}

func TestProgressAndCancelling(t *testing.T) {
	withBoth(t, func(r *rig) {
		members, want := samples(900_000, 900_000)
		want["copy"] = want["data/a"]
		archive := rartest.Archive(append(members, link(rartest.Copy, "copy", "data/a"))...)
		var seen []int64
		job := r.job(archive)
		job.Progress = func(done, total int64) {
			if seen = append(seen, done); total != 2_700_000 {
				r.Errorf("got a total of %d", total)
			}
		}
		r.expect(job, want)
		if len(seen) < 5 || !slices.IsSorted(seen) || seen[0] != 0 || seen[len(seen)-1] != 2_700_000 {
			r.Errorf("got the progress %v", seen)
		}

		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		job = r.job(archive)
		job.Progress = func(done, _ int64) {
			if done > 0 {
				cancel()
			}
		}
		if _, err := r.Unpack(ctx, job); !errors.Is(err, context.Canceled) {
			r.Errorf("got %v after cancelling", err)
		}
	})
}
