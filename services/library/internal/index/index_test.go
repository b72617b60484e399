package index

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/testkit"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openAt(t *testing.T, path string) *Index {
	t.Helper()
	x, err := Open(path, testkit.Logger(t))
	must(t, err)
	t.Cleanup(func() { _ = x.Close() })
	return x
}

func fresh(t *testing.T) *Index {
	t.Helper()
	t.Parallel()
	return openAt(t, filepath.Join(t.TempDir(), "library.db"))
}

// killed opens what a kill would leave of x, with this share of its log.
func killed(t *testing.T, x *Index, share float64) *Index {
	t.Helper()
	path := filepath.Join(t.TempDir(), "library.db")
	for suffix, share := range map[string]float64{"": 1, "-wal": share} {
		data, err := os.ReadFile(x.Path + suffix)
		must(t, err)
		must(t, os.WriteFile(path+suffix, data[:int(share*float64(len(data)))], 0o644))
	}
	return openAt(t, path)
}

func numbered(from, to int, size int64) (files []walk.File) {
	for i := from; i < to; i++ {
		files = append(files, walk.File{Path: fmt.Sprintf("file%05d", i), Stamp: contract.Stamp{Size: size, ModTime: 1}})
	}
	return files
}

func scan(t *testing.T, x *Index, files []walk.File) {
	t.Helper()
	hash := manifest.HashChunk(fmt.Append(nil, files))
	must(t, x.Reconcile("game", Facts{Fingerprint: fmt.Sprintf("%x", hash), Files: len(files)}, files, SkipIfClean))
}

func rows(t *testing.T, x *Index, state int) (files []walk.File) {
	t.Helper()
	g := x.lock("game")
	defer g.rows.Unlock()
	must(t, x.eachFile(g, func(task Task, has int) {
		if has == state {
			files = append(files, task.File)
		}
	}))
	return files
}

func claim(t *testing.T, x *Index, want int) []Task {
	t.Helper()
	tasks, err := x.Claim("game")
	if err != nil || len(tasks) != want {
		t.Fatalf("claimed %d rows, want %d: %v", len(tasks), want, err)
	}
	for i := range tasks {
		tasks[i].Chunks = bytes.Repeat([]byte{1}, manifest.HashSize)
	}
	return tasks
}

func TestCrashInAChunkedReconcileLosesNoRowAndIsMended(t *testing.T) {
	x := fresh(t)
	old, next := numbered(0, 1200, 1), numbered(1100, 2200, 1)
	scan(t, x, old)
	must(t, x.Close())
	x = openAt(t, x.Path)
	scan(t, x, next)
	if writes := x.Stats().Writes; writes != 6 {
		t.Errorf("%d writes, want a beginning, two of rows, two of deletions and an end", writes)
	}
	between := 0
	for _, share := range []float64{0, 0.2, 0.4, 0.6, 0.8, 1} {
		after := killed(t, x, share)
		found := rows(t, after, pending)
		if record, _ := after.Record("game"); !record.Discovered {
			between++
		} else if !slices.Equal(found, old) && !slices.Equal(found, next) {
			t.Errorf("at %v a mix of rows counts as discovered", share)
		}
		if found[0] != old[0] && found[len(found)-1] != next[len(next)-1] {
			t.Errorf("at %v old rows went before the new ones were there", share)
		}
		if scan(t, after, next); !slices.Equal(rows(t, after, pending), next) {
			t.Errorf("at %v the next scan does not mend the rows", share)
		}
	}
	if between == 0 {
		t.Error("no crash fell inside the reconcile")
	}
}

func TestClaimsAreBoundedAndDemotedAfterACrash(t *testing.T) {
	x := fresh(t)
	scan(t, x, numbered(0, 450, 10))
	must(t, x.Apply("game", claim(t, x, 200)))
	claim(t, x, 200)
	if done, err := x.Requeue("game"); err != nil || done != 2000 || len(rows(t, x, running)) != 200 {
		t.Fatalf("a live claim must stay: %d bytes done, %v", done, err)
	}

	x = killed(t, x, 1)
	if done, err := x.Requeue("game"); err != nil || done != 2000 {
		t.Fatalf("%d bytes done: %v", done, err)
	}
	must(t, x.Apply("game", claim(t, x, 200)))
	if sealed, _ := x.Seal("game"); sealed {
		t.Error("sealed with rows pending")
	}
	must(t, x.Apply("game", claim(t, x, 50)))
	if sealed, err := x.Seal("game"); !sealed {
		t.Errorf("not sealed: %v", err)
	}

	scan(t, x, numbered(0, 4, 1<<30))
	claim(t, x, 1)
}

func TestResultsApplyOnlyToRowsStillClaimedAndUnchanged(t *testing.T) {
	x := fresh(t)
	files := numbered(0, 5, 10)
	scan(t, x, files)
	tasks := claim(t, x, 5)
	files[1].Size++
	files[2].ModTime++
	must(t, x.exec("UPDATE files SET state = 0 WHERE path = ?", files[3].Path))
	scan(t, x, files[:4])
	claim(t, x, 3) // Another worker has the changed ones by now.
	must(t, x.exec("UPDATE files SET state = 0 WHERE path = ?", files[3].Path))
	must(t, x.Apply("game", tasks))
	if got := rows(t, x, hashed); !slices.Equal(got, files[:1]) {
		t.Errorf("hashed rows: %v", got)
	}
}

func TestClosedIndexRefusesLateWork(t *testing.T) {
	x := fresh(t)
	scan(t, x, numbered(0, 1, 10))
	tasks := claim(t, x, 1)
	must(t, x.Close())
	next := openAt(t, x.Path)
	if err := x.Apply("game", tasks); !errors.Is(err, ErrClosed) || len(rows(t, next, hashed)) != 0 {
		t.Errorf("late work gives %v", err)
	}
}

func TestGenerationIsSwappedInWholeOrNotAtAll(t *testing.T) {
	x := fresh(t)
	set := x.Set("catalog")
	shows := func(source string, count int) {
		t.Helper()
		briefs, from, err := set.Briefs()
		if err != nil || from != source || len(briefs) != count || briefs["0"] != source {
			t.Errorf("%d items from %q, want %d from %q: %v", len(briefs), from, count, source, err)
		}
	}
	replace := func(source string, count int, meanwhile func() error) error {
		return set.Replace(source, func(add func(Item) error) error {
			for i := range count {
				must(t, add(Item{ID: fmt.Sprint(i), Brief: source, Bulk: make([]byte, bytesPerWrite/2)}))
			}
			return meanwhile()
		})
	}
	must(t, replace("first", 3, func() error { return nil }))
	if replace("broken", 4, func() error { return errors.New("damaged") }) == nil {
		t.Error("the failure was swallowed")
	}
	shows("first", 3)
	must(t, replace("second", 2, func() error {
		shows("first", 3)
		return nil
	}))
	shows("second", 2)
	var stored int
	must(t, x.query([]any{&stored}, func() {}, "SELECT count(*) FROM items"))
	if stored != 2 {
		t.Errorf("%d items are stored", stored)
	}
}
