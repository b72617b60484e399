package txn_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
)

// trace lists the disk operations of a step that nothing disturbs.
func trace(p pc, s step) (ops []disktest.Op, err error) {
	_, err = p.failing(func(op disktest.Op) error { ops = append(ops, op); return nil }).try(s)
	return ops, err
}

var long = os.Getenv("LANSPREAD_TEST_LONG") != ""

// exhaustive marks a test on the disk in memory, which is the same on every system
// and slow under Wine.
func exhaustive(t *testing.T) {
	if runtime.GOOS == "windows" && !long {
		t.Skip("set LANSPREAD_TEST_LONG=1 to run this on Windows too")
	}
	t.Parallel()
}

func TestEachDiskOperationFails(t *testing.T) {
	exhaustive(t)
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			p, start := s.start(t)
			ops, err := trace(p.on(start.Clone()), s.run)
			if err != nil {
				t.Fatal(err)
			}
			for _, op := range ops {
				memory := start.Clone()
				_, failure := p.on(memory).failing(disktest.FailAt(op.Number, disktest.ErrInjected)).try(s.run)
				if open := memory.OpenFiles(); open > 0 {
					t.Fatalf("with %v failing: %d files stay open", op, open)
				}
				// What it reported as done must hold even if the power goes next.
				err := s.check(p.on(memory.PowerCut()), failure == nil)
				if err = errors.Join(err, s.check(p.on(memory), failure == nil)); err == nil && failure != nil {
					err = s.finish(p.on(memory))
				}
				if err != nil {
					t.Fatalf("with %v failing (%v): %v", op, failure, err)
				}
			}
			t.Logf("%d operations failed in turn", len(ops))
		})
	}
}

// blackout cuts the power at every point of a scenario.
type blackout struct {
	scenario
	pc pc
	// skip names the syncs that the disk only pretends to do.
	skip func(disktest.Op) bool
	// again also cuts it at every point of each recovery.
	again bool
	// kills also has a killed process leave its unsynced changes to such a recovery.
	kills bool
	// seeds is the number of ways to lose only some of what was unsynced.
	seeds uint64

	seen map[string]bool
	cuts int
}

// cutAt runs a step until the nth operation that changes something, and reports
// whether it got that far.
func (b *blackout) cutAt(memory *disktest.Memory, s step, n int) (cut bool, err error) {
	_, err = b.pc.on(memory).failing(func(op disktest.Op) error {
		if op.Changes() {
			n--
		}
		if cut = n <= 0; cut {
			return disktest.ErrPowerCut
		}
		if b.skip != nil && b.skip(op) {
			return disktest.ErrSkip
		}
		return nil
	}).try(s)
	return cut, err
}

var times = regexp.MustCompile(`[0-9]{10,}`)

func (b *blackout) isNew(kind string, disks ...*disktest.Memory) bool {
	for _, memory := range disks {
		all := b.pc.on(memory).all()
		for name, content := range all {
			if strings.Contains(name, ".lanspread.json") || strings.Contains(name, "receipt") {
				all[name] = times.ReplaceAllString(content, "")
			}
		}
		kind += fmt.Sprint(all)
	}
	seen := b.seen[kind]
	b.seen[kind] = true
	return !seen
}

// explore cuts a step at each point, and checks each disk that can come of that.
func (b *blackout) explore(start func() *disktest.Memory, s step, first bool) error {
	for n, cut := 1, true; cut; n++ {
		memory := start()
		var failure error
		if cut, failure = b.cutAt(memory, s, n); !cut && failure != nil {
			return failure
		}
		disks := []*disktest.Memory{memory.PowerCut()}
		for seed := uint64(0); seed < b.seeds && (first || b.kills); seed++ {
			disks = append(disks, memory.PartialPowerCut(uint64(b.cuts)*b.seeds+seed))
		}
		b.cuts++
		for i, after := range disks {
			if err := b.examine(after, first && failure == nil, first); err != nil {
				return fmt.Errorf("cut at change %d, disk %d: %w", n, i, err)
			}
		}
		if first && b.kills && b.isNew("killed", memory, memory.PowerCut()) {
			killed := func() *disktest.Memory {
				memory := start()
				_, _ = b.cutAt(memory, s, n)
				return memory
			}
			if err := b.explore(killed, recovery, false); err != nil {
				return fmt.Errorf("killed at change %d, then in recovery: %w", n, err)
			}
		}
	}
	return nil
}

func (b *blackout) examine(after *disktest.Memory, succeeded, first bool) error {
	if !b.isNew(fmt.Sprint(succeeded, first), after) {
		return nil
	}
	if first && b.again {
		if err := b.explore(after.Clone, recovery, false); err != nil {
			return fmt.Errorf("then in recovery: %w", err)
		}
	}
	if err := b.check(b.pc.on(after), succeeded); err != nil {
		return err
	}
	if !b.isNew("recovered", after) {
		return nil
	}
	return b.finish(b.pc.on(after))
}

func (b *blackout) run(t *testing.T) error {
	var start *disktest.Memory
	b.pc, start = b.start(t)
	b.seen = map[string]bool{}
	return b.explore(start.Clone, b.scenario.run, true)
}

// LANSPREAD_TEST_LONG=1 adds kills, and many more ways to lose a part of what is unsynced.
func TestPowerCutAtEachOperationAndAgainInRecovery(t *testing.T) {
	exhaustive(t)
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			b := blackout{scenario: s, again: true, seeds: 1}
			if long {
				b.kills, b.seeds = true, 8
			}
			if err := b.run(t); err != nil {
				t.Fatal(err)
			}
			t.Logf("%d power cuts", b.cuts)
		})
	}
}

func TestPowerCutsCatchARemovedSync(t *testing.T) {
	exhaustive(t)
	for _, removed := range []struct{ scenario, op, path string }{
		{"download", "Sync", id + ".eti"},
		{"download", "SyncTree", ".lanspread_incoming"},
		{"download", "Sync", ".version.ini.tmp"},
		{"download over a package", "SyncDir", id},
		{"download over a package", "SyncDir", "saves/" + id},
		{"install", "SyncTree", ".local.installing"},
		{"update", "SyncTree", ".local.installing"},
		{"update", "Sync", ".lanspread.json.tmp"},
		{"update on FAT", "SyncTree", ".lanspread_partial"},
		{"uninstall", "SyncTree", ".lanspread_partial"},
	} {
		t.Run(fmt.Sprint(removed), func(t *testing.T) {
			t.Parallel()
			b := blackout{seeds: 2, scenario: scenarios[slices.IndexFunc(scenarios, func(s scenario) bool { return s.name == removed.scenario })]}
			b.skip = func(op disktest.Op) bool {
				return op.Name == removed.op && strings.HasSuffix(filepath.ToSlash(op.Path), removed.path)
			}
			err := b.run(t)
			if err == nil {
				t.Fatal("nothing was found wrong")
			}
			t.Logf("caught: %.200v", err)
		})
	}
}
