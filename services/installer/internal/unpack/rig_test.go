package unpack_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

type tree = disktest.Tree

// rig is a game folder with an empty staging folder in it.
type rig struct {
	*testing.T
	unpack.Unpacker
	fsys         disk.FS
	dir, staging string
}

func newRig(t *testing.T, fsys disk.FS, dir string, u unpack.Unpacker) *rig {
	r := &rig{T: t, Unpacker: u, fsys: fsys, dir: dir, staging: filepath.Join(dir, "staging")}
	disktest.Write(t, fsys, r.staging, nil)
	return r
}

func onDisk(t *testing.T) *rig { return newRig(t, disk.OS{}, t.TempDir(), unpack.BuiltIn(disk.OS{})) }

func inMemory(t *testing.T, m *disktest.Memory) *rig {
	t.Cleanup(func() {
		if open := m.OpenFiles(); open != 0 {
			t.Errorf("%d files were left open", open)
		}
	})
	return newRig(t, m, "game", unpack.BuiltIn(m))
}

func standInProgram(t *testing.T) string {
	program, err := os.Executable()
	check(t, err)
	return program
}

// withBoth runs a test against each implementation, on the real disk.
func withBoth(t *testing.T, test func(*rig)) {
	t.Parallel()
	for name, u := range map[string]unpack.Unpacker{
		"built-in": unpack.BuiltIn(disk.OS{}), "unrar": unpack.Unrar(disk.OS{}, standInProgram(t)),
	} {
		if name == "unrar" && runtime.GOOS == "windows" {
			continue // Wine is slow to start programs, so TestFallback has to do there
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(newRig(t, disk.OS{}, filepath.Join(t.TempDir(), "Spiele & Späße 100%"), u))
		})
	}
}

func (r *rig) put(name string, data []byte) string {
	disktest.Write(r, r.fsys, r.dir, tree{name: string(data)})
	return filepath.Join(r.dir, name)
}

// job stores archives as 0.eti, 1.eti, … and empties staging for them.
func (r *rig) job(archives ...[]byte) unpack.Job {
	check(r, errors.Join(disk.RemoveAll(r.fsys, r.staging), r.fsys.Mkdir(r.staging)))
	job := unpack.Job{Into: r.staging}
	for i, data := range archives {
		job.Archives = append(job.Archives, r.put(string(rune('0'+i))+".eti", data))
	}
	return job
}

// expect runs job, and compares both staging and the reported contents with want.
func (r *rig) expect(job unpack.Job, want tree) *unpack.Contents {
	r.Helper()
	contents, err := r.Unpack(r.Context(), job)
	check(r, err)
	got := disktest.Read(r, r.fsys, r.staging)
	if !maps.Equal(got, want) {
		r.Fatalf("unpacked %.60q, want %.60q", got, want)
	}
	for _, f := range contents.Files {
		if content := got[f.Path]; f.Link != "" && content != "-> "+f.Link ||
			f.Link == "" && (f.Size != int64(len(content)) || f.Checksum != checksum(content)) {
			r.Errorf("reported %+v, but it holds %.60q", f, content)
		}
		delete(got, f.Path)
	}
	for name := range got {
		if !slices.Contains(contents.Folders, strings.TrimSuffix(name, "/")) {
			r.Errorf("%q was not reported", name)
		}
	}
	return contents
}

// refuse runs job, which must fail with kind and a message that has all the phrases.
func (r *rig) refuse(job unpack.Job, kind error, phrases ...string) {
	r.Helper()
	_, err := r.Unpack(r.Context(), job)
	if !errors.Is(err, kind) {
		r.Fatalf("got error %v, want %v", err, kind)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			r.Errorf("the error %q lacks %q", err, phrase)
		}
	}
}

// refuseUnwritten is refuse for what must be noticed before the first write.
func (r *rig) refuseUnwritten(job unpack.Job, kind error, phrases ...string) {
	r.Helper()
	r.refuse(job, kind, phrases...)
	if left := disktest.Read(r, r.fsys, r.staging); len(left) > 0 {
		r.Errorf("wrote %.60q before it refused", left)
	}
}

func checksum(content string) unpack.Checksum {
	var h unpack.Hasher
	_, _ = h.Write([]byte(content))
	return h.Checksum()
}

func file(name, content string) rartest.Member {
	return rartest.Member{Name: name, Data: []byte(content)}
}

func link(kind rartest.Kind, name, target string) rartest.Member {
	return rartest.Member{Name: name, Kind: kind, Target: target}
}

// samples returns files of these sizes that compress, and their tree.
func samples(sizes ...int) (members []rartest.Member, want tree) {
	want = tree{}
	for i, size := range sizes {
		m := rartest.Member{Name: "data/" + string(rune('a'+i)), Data: rartest.Sample(uint64(i), size)}
		members, want[m.Name] = append(members, m), string(m.Data)
	}
	return members, want
}

func needSymlinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("few Windows users may make symbolic links, and Wine only pretends to")
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
