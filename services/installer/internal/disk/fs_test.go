package disk_test

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

type tree = disktest.Tree

type rig struct {
	*testing.T
	disk.FS
	root string
}

// withEach holds the disks of the tests to what the real one does.
func withEach(t *testing.T, start tree, test func(rig)) {
	t.Parallel()
	long := filepath.Join(t.TempDir(), strings.Repeat("Spiele & Späße 100%"+string(filepath.Separator), 15))
	for name, r := range map[string]rig{
		"real":      {FS: disk.OS{}, root: t.TempDir()},
		"long path": {FS: disk.OS{}, root: long},
		"memory":    {FS: disktest.NewMemory(), root: "root"},
		"hooked":    {FS: disktest.Hook(disktest.NewMemory(), nil), root: "root"},
	} {
		t.Run(name, func(t *testing.T) {
			r.T = t
			disktest.Write(t, r.FS, r.root, start)
			test(r)
		})
	}
}

func (r rig) at(name string) string { return filepath.Join(r.root, name) }

func (r rig) expect(want tree) {
	r.Helper()
	if got := disktest.Read(r, r.FS, r.root); !maps.Equal(got, want) {
		r.Errorf("got %q, want %q", got, want)
	}
}

func (r rig) is(want error, errs ...error) {
	r.Helper()
	for i, err := range errs {
		if !errors.Is(err, want) {
			r.Fatalf("step %d: got the error %v, want %v", i+1, err, want)
		}
	}
}

func errOf[T any](_ T, err error) error { return err }

func TestCreateAndEdit(t *testing.T) {
	withEach(t, tree{"old": "content"}, func(r rig) {
		r.is(fs.ErrExist, errOf(r.Create(r.at("old"), 0o666)), r.Mkdir(r.at("old")))
		r.is(fs.ErrNotExist, errOf(r.Edit(r.at("new"))), errOf(r.Open(r.at("new"))), errOf(r.Create(r.at("no/new"), 0o666)))

		then := time.Date(2004, time.November, 16, 1, 2, 3, 0, time.UTC)
		f, err := r.Create(r.at("new"), 0o444)
		r.is(nil, err)
		r.is(nil, f.Reserve(1<<20), errOf(f.Write([]byte("read-only"))), f.SetModified(then), f.Sync(), f.Close())
		info, err := r.Lstat(r.at("new"))
		if err != nil || info.Mode()&0o222 != 0 || !info.ModTime().Equal(then) {
			r.Errorf("got %+v and %v", info, err)
		}

		f, err = r.Edit(r.at("old"))
		r.is(nil, err)
		r.is(nil, f.Reserve(2), errOf(f.Write([]byte("cX"))), disktest.Truncate(f, 5), f.Close())
		r.expect(tree{"old": "cXnte", "new": "read-only"})
	})
}

func TestRenameAndRemove(t *testing.T) {
	withEach(t, tree{"a": "1", "b": "2", "full/c": "3", "empty/": ""}, func(r rig) {
		err := r.Rename(r.at("full"), r.at("empty"))
		if r.is(fs.ErrExist, err); disk.IsHeld(err) {
			r.Error("a folder in the way counts as held, so it would be waited for")
		}
		r.is(fs.ErrNotExist, r.Rename(r.at("none"), r.at("x")), r.Remove(r.at("none")))
		if r.Remove(r.at("full")) == nil {
			r.Error("removed a folder that is not empty")
		}
		r.is(nil, r.Rename(r.at("a"), r.at("b")), r.Rename(r.at("full"), r.at("moved")), r.Remove(r.at("empty")), r.SyncDir(r.root))
		r.expect(tree{"b": "1", "moved/c": "3"})
	})
}

func TestReadOnlyTrees(t *testing.T) {
	withEach(t, tree{"t/d/locked": "1", "t/d/e/": "", "keep": "2"}, func(r rig) {
		r.is(nil, r.Chmod(r.at("t/d/locked"), 0o444), r.Chmod(r.at("t/d/e"), 0o555), r.Chmod(r.at("t/d"), 0o555), r.SyncTree(r.at("t")))
		if info, err := r.Lstat(r.at("t/d/locked")); err != nil || info.Mode()&0o222 != 0 {
			r.Errorf("after a sync the file is %+v: %v", info, err)
		}
		r.is(nil, disk.RemoveAll(r.FS, r.at("t")), disk.RemoveAll(r.FS, r.at("t")))
		r.is(fs.ErrNotExist, r.SyncTree(r.at("t")), r.SyncDir(r.at("t")))
		r.expect(tree{"keep": "2"})
	})
}

func TestLinksAreNotFollowed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("few Windows users may make symbolic links, and Wine only pretends to")
	}
	withEach(t, tree{"saves/slot": "1", "t/in": "-> ../saves", "t/dead": "-> ../none", "top": "-> saves"}, func(r rig) {
		r.is(fs.ErrExist, errOf(r.Create(r.at("t/dead"), 0o666)))
		r.is(nil, errOf(r.Stat(r.at("t/in/slot"))), r.SyncTree(r.at("t")), disk.RemoveAll(r.FS, r.at("t")), disk.RemoveAll(r.FS, r.at("top")))
		r.expect(tree{"saves/slot": "1"})
	})
}

func TestSpace(t *testing.T) {
	withEach(t, nil, func(r rig) {
		space, err := r.Space(r.root)
		if err != nil || space.Free <= 0 || space.BlockSize <= 0 || space.MaxFile < 5e9 {
			r.Errorf("got %+v and %v", space, err)
		}
		r.is(fs.ErrNotExist, errOf(r.Space(r.at("none"))))
	})
}

func TestSyncOfALargeTree(t *testing.T) {
	t.Parallel()
	r, many := rig{t, disk.OS{}, t.TempDir()}, tree{}
	for i := range 600 {
		many[fmt.Sprint(i%7, "/", i)] = ""
	}
	disktest.Write(t, r.FS, r.root, many)
	r.is(nil, r.SyncTree(r.root))
	r.expect(many)
}
