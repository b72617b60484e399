package unpack_test

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

type expectation struct {
	Expect  string
	Traits  []string
	Volumes []string
	Files   map[string]struct{ SHA256 string }
	Dirs    []string
	Links   map[string]string
}

func realArchives(t *testing.T) (all map[string]expectation) {
	check(t, json.Unmarshal(realArchive(t, "expected.json"), &all))
	return all
}

func realArchive(t *testing.T, name string) []byte {
	data, err := os.ReadFile(testkit.RealData(t, "rar", name))
	check(t, err)
	return data
}

var leavingLinks = []string{"random_link", "links/bad_link", "links/dir_junction"}

func TestRealArchives(t *testing.T) {
	withBoth(t, func(r *rig) {
		for name, want := range realArchives(r.T) {
			// The stand-in would only spend long on these.
			if strings.HasSuffix(r.Name(), "/unrar") && (slices.Contains(want.Traits, "dict-256M") || slices.Contains(want.Traits, "speed") && slices.Contains(want.Traits, "ppmd")) {
				continue
			}
			r.Run(name, func(t *testing.T) {
				r := newRig(t, r.fsys, t.TempDir(), r.Unpacker)
				job := unpack.Job{Archives: []string{testkit.RealData(t, "rar", name)}, Into: r.staging}
				switch {
				case want.Expect == "refuse: encrypted":
					r.refuseUnwritten(job, unpack.ErrEncrypted, name)
				case slices.Contains(want.Traits, "codec-1.5"): // beyond the stand-in too
					r.Unpacker = unpack.BuiltIn(r.fsys)
					r.refuseUnwritten(job, unpack.ErrUnsupported, "needs unrar", "RAR 1.5", "TEST.EXE")
				default:
					expectReal(r, job, want)
				}
			})
		}
	})
}

func expectReal(r *rig, job unpack.Job, expected expectation) {
	want, leaving := map[string]string{}, 0
	for name, f := range expected.Files {
		want[name] = f.SHA256
	}
	for _, name := range expected.Dirs {
		want[name] = "folder"
	}
	for name, target := range expected.Links {
		if want[name] = "link to " + target; slices.Contains(leavingLinks, name) {
			delete(want, name)
			leaving++
		}
	}
	contents, err := r.Unpack(r.Context(), job)
	check(r, err)
	got := describeTree(r, r.staging)
	if runtime.GOOS == "windows" { // links are copied or skipped, as TestWithoutLinks shows
		for name := range expected.Links {
			delete(want, name)
			delete(got, name)
		}
	} else if len(contents.Warnings) != leaving {
		r.Errorf("got the warnings %q, want %d", contents.Warnings, leaving)
	}
	if !maps.Equal(got, want) {
		r.Errorf("got %q\nwant %q", got, want)
	}
}

func describeTree(t testing.TB, root string) map[string]string {
	found := map[string]string{}
	check(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir():
			found[name] = "folder"
			return nil
		case entry.Type()&fs.ModeSymlink != 0:
			target, err := os.Readlink(filepath.Join(root, name))
			found[name] = "link to " + target
			return err
		}
		f, err := os.Open(filepath.Join(root, name))
		if err != nil {
			return err
		}
		defer f.Close()
		sum := sha256.New()
		_, err = io.Copy(sum, f)
		found[name] = hex.EncodeToString(sum.Sum(nil))
		return err
	}))
	return found
}

func TestRealVolumesUnderPackageNames(t *testing.T) {
	t.Parallel()
	for _, expected := range realArchives(t) {
		if len(expected.Volumes) < 2 {
			continue
		}
		r := onDisk(t)
		var names []string
		for _, volume := range expected.Volumes {
			name := "game" + filepath.Ext(volume)
			if at := strings.Index(volume, ".part"); at >= 0 {
				name = "game" + volume[at:]
			}
			names = append(names, strings.Replace(name, ".rar", ".eti", 1))
			r.put(names[len(names)-1], realArchive(t, volume))
		}
		expectReal(r, r.chosen(), expected)

		for _, name := range names {
			path := filepath.Join(r.dir, name)
			check(t, os.Rename(path, path+".away"))
			r.refuseUnwritten(r.chosen(), unpack.ErrMissingVolume, name)
			check(t, os.Rename(path+".away", path))
		}
	}
}

// chosen is the job for the archives that Choose finds.
func (r *rig) chosen() unpack.Job {
	job := r.job()
	var err error
	job.Archives, err = unpack.Choose(r.fsys, r.dir, "game")
	check(r, err)
	return job
}

func TestRealArchiveCutAnywhere(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"rf_rar3-subdirs.rar", "us_multibyte.v4.rar", "la_rar_unicode.rar", "rf_rar5-dups.rar"} {
		r, whole := inMemory(t, disktest.NewMemory()), realArchive(t, name)
		for length := range whole {
			r.refuseUnwritten(r.job(whole[:length]), unpack.ErrDamaged)
		}
	}
}

// A changed byte either is noticed or, as in a comment or padding, changes nothing.
func TestRealArchiveWithAChangedByte(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"rf_rar5-blake.rar", "rf_rar5-dups.rar", "la_rar_unicode.rar", "nu_FolderTest.rar"} {
		r, whole := inMemory(t, disktest.NewMemory()), realArchive(t, name)
		_, err := r.Unpack(t.Context(), r.job(whole))
		check(t, err)
		want, refused, tried := disktest.Read(t, r.fsys, r.staging), 0, 0
		for at := 0; at < len(whole); at, tried = at+1+len(whole)/100, tried+1 {
			changed := slices.Clone(whole)
			changed[at] ^= 1 << (at % 8)
			if _, err := r.Unpack(t.Context(), r.job(changed)); err != nil {
				refused++
			} else if !maps.Equal(disktest.Read(t, r.fsys, r.staging), want) {
				t.Errorf("%s: a change at byte %d gave other files and no error", name, at)
			}
		}
		if refused < tried*9/10 {
			t.Errorf("%s: only %d of %d changes were refused", name, refused, tried)
		}
	}
}

func TestRealTimesAndAttributes(t *testing.T) {
	t.Parallel()
	r := onDisk(t)
	_, err := r.Unpack(t.Context(), r.job(realArchive(t, "la_rar5_fileattr.rar")))
	check(t, err)
	for name, writable := range map[string]bool{"readonly.txt": false, "ro_hidden.txt": false, "hidden.txt": true, "dir_readonly": true} {
		info, err := os.Stat(filepath.Join(r.staging, name))
		check(t, err)
		if info.Mode()&0o200 != 0 != writable {
			t.Errorf("%s has the mode %v", name, info.Mode())
		}
	}
	check(t, disk.RemoveAll(r.fsys, r.staging))
}
