package disktest_test

import (
	"errors"
	"fmt"
	"maps"
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

type tree = disktest.Tree

func durable(t *testing.T, start tree) *disktest.Memory {
	m := disktest.NewMemory()
	disktest.Write(t, m, "/", start)
	return m.Clone()
}

func expect(t *testing.T, m *disktest.Memory, want tree, errs ...error) {
	t.Helper()
	if got := disktest.Read(t, m.PowerCut(), "/"); !maps.Equal(got, want) || errors.Join(errs...) != nil {
		t.Errorf("after a power cut: got %q, want %q; errors: %v", got, want, errs)
	}
}

func TestContentAndNamesAreSyncedApart(t *testing.T) {
	m := durable(t, nil)
	f, err := m.Create("a", 0o666)
	if err != nil {
		t.Fatal(err)
	}
	_, err = f.Write([]byte("one"))
	expect(t, m, tree{}, err, f.Sync())
	_, err = f.Write([]byte("two"))
	expect(t, m, tree{"a": "one"}, err, m.SyncDir("/"))
	expect(t, m, tree{"a": "onetwo"}, f.Sync())
	expect(t, m, tree{"a": "onetwo"}, m.Remove("a"))
	expect(t, m, tree{}, m.SyncDir("/"))
}

func TestRenameDoesNotSyncWhatItMoves(t *testing.T) {
	m := durable(t, nil)
	disktest.Write(t, m, "staging", tree{"d/a": "1"})
	expect(t, m, tree{"local/": ""}, m.Rename("staging", "local"), m.SyncDir("/"))
	expect(t, m, tree{"local/d/a": "1"}, m.SyncTree("local"))

	disktest.Write(t, m, "other", tree{"b": "2"})
	expect(t, m, tree{"local/d/a": "1"}, m.SyncTree("other"))
}

// outcomes returns all that power cuts make of the usual way to replace a file.
func outcomes(t *testing.T, fault disktest.Fault) map[string]bool {
	found := map[string]bool{}
	for n, reached := 1, true; reached; n++ {
		m := durable(t, tree{"a": "old"})
		hooked := disktest.Hook(disktest.Hook(m, fault), disktest.FailFrom(n, disktest.ErrPowerCut))
		if f, err := hooked.Create("tmp", 0o666); err == nil {
			_, err = f.Write([]byte("new"))
			if errors.Join(err, f.Sync(), f.Close()) == nil && hooked.Rename("tmp", "a") == nil {
				_ = hooked.SyncDir("/")
			}
		}
		reached = hooked.Count() >= n
		for seed := range uint64(30) {
			found[disktest.Read(t, m.PartialPowerCut(seed), "/")["a"]] = true
		}
	}
	return found
}

func TestARemovedSyncShows(t *testing.T) {
	whole := map[string]bool{"old": true, "new": true}
	if got := outcomes(t, nil); !maps.Equal(got, whole) {
		t.Errorf("a careful replace gave %v", got)
	}
	noSync := disktest.FailIf(func(op disktest.Op) bool { return op.Name == "Sync" }, disktest.ErrSkip)
	if got := outcomes(t, noSync); !got[""] || len(got) < 4 {
		t.Errorf("a replace without a sync gave only %v", got)
	}
}

func TestPartialPowerCutKeepsRenamesWhole(t *testing.T) {
	m := durable(t, tree{"local/a": "old", "staging/a": "new"})
	expect(t, m, tree{"local/a": "old", "staging/a": "new"}, m.Rename("local", "backup"), m.Rename("staging", "local"))
	found := map[string]bool{}
	for seed := range uint64(30) {
		found[fmt.Sprint(disktest.Read(t, m.PartialPowerCut(seed), "/"))] = true
	}
	want := map[string]bool{
		"map[local/a:old staging/a:new]": true, "map[backup/a:old staging/a:new]": true, "map[backup/a:old local/a:new]": true,
	}
	if !maps.Equal(found, want) {
		t.Errorf("got %v", found)
	}
}

func TestFullAndHeld(t *testing.T) {
	m := durable(t, tree{"local/a": "123"})
	m.Capacity = 5
	f, err := m.Create("b", 0o666)
	if err == nil {
		_, err = f.Write([]byte("123"))
	}
	if !disk.IsFull(err) {
		t.Errorf("writing past the capacity gave %v", err)
	}
	scanned := disktest.Hook(m, disktest.Hold("local", 2))
	for attempt, held := range []bool{true, true, false} {
		if err := scanned.Rename("local", "backup"); disk.IsHeld(err) != held {
			t.Errorf("attempt %d gave %v", attempt+1, err)
		}
	}
}
