package txn_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// scenario is one transaction, with all that may be on disk after any interruption.
type scenario struct {
	name  string
	setUp func(pc)
	run   step
	// before and after are the install; nil is none.
	before, after tree
	// version is that of the package after success, or "" for none.
	version string
	// precious files must be somewhere, whatever happens.
	precious tree
	// reinstalled, if set, is what the next install must give.
	reinstalled tree
	noLinks     bool
}

var (
	playedV1  = merged(v1.shipped, played)
	updatedV2 = merged(v2.shipped, kept)
)

func add(version string) step {
	return func(g *txn.Game) error {
		if err := g.MakeDir(); err != nil {
			return err
		}
		_, err := g.Add(context.Background(), txn.Source{Dir: filepath.FromSlash("/source"), Title: "Quake III", Version: version})
		return err
	}
}

func pendingUpdate(p pc) { p.played().do(v2.download) }

var scenarios = []scenario{
	{name: "download", setUp: func(pc) {}, run: v1.download, version: v1.version},
	{
		name: "download over a package", run: v2.download, before: playedV1, after: playedV1, version: v2.version,
		setUp: func(p pc) { p.played().write("", world) }, precious: merged(played, world),
	},
	{
		name: "download over the ETI launcher's install", run: v2.download, before: playedV1, after: playedV1, version: v2.version,
		setUp:    func(p pc) { p.write("", v1.files); p.write("local", playedV1) },
		precious: merged(played, tree{"game_start.cmd": "start 1"}), reinstalled: updatedV2,
	},
	{name: "install", setUp: func(p pc) { p.do(v1.download) }, run: install, after: v1.shipped, version: v1.version},
	{
		name: "install that brings saves back", run: install, after: updatedV2, version: v2.version, precious: played,
		setUp: func(p pc) { p.played().do(uninstall, v2.download) },
	},
	{name: "update", setUp: pendingUpdate, run: install, before: playedV1, after: updatedV2, version: v2.version, precious: played},
	{name: "update on FAT", setUp: pendingUpdate, run: install, before: playedV1, after: updatedV2, version: v2.version, precious: played, noLinks: true},
	{name: "uninstall", setUp: func(p pc) { p.played() }, run: uninstall, before: playedV1, version: v1.version, precious: played, reinstalled: playedV1},
	{name: "uninstall on FAT", setUp: func(p pc) { p.played() }, run: uninstall, before: playedV1, version: v1.version, precious: played, reinstalled: playedV1, noLinks: true},
	{name: "purge", setUp: func(p pc) { p.played().do(uninstall, install) }, run: purge, before: playedV1, version: v1.version, reinstalled: v1.shipped},
	{name: "remove", setUp: func(p pc) { p.do(v1.download); p.write("", world) }, run: remove, precious: world},
	{name: "remove beside an install", setUp: func(p pc) { p.played().do(v2.interrupt) }, run: remove, before: playedV1, after: playedV1, precious: played},
	{
		name: "add again", run: add("20260303"), version: "20260303",
		setUp: func(p pc) {
			disktest.Write(p.t, p.fsys, "/source", v1.shipped)
			p.do(add("20260202"))
			disktest.Write(p.t, p.fsys, "/source", v2.shipped)
		},
	},
}

// start returns the scenario's disk, with everything on it durable.
func (s scenario) start(t *testing.T) (pc, *disktest.Memory) {
	memory := disktest.NewMemory()
	memory.NoLinks, memory.FoldCase = s.noLinks, s.noLinks
	p := memoryPC(t, memory)
	s.setUp(p)
	return p, memory.Clone()
}

// check recovers, and says which invariant does not hold. After a success only the
// new state is right.
func (s scenario) check(p pc, succeeded bool) error {
	if _, err := p.try(recovery); err != nil {
		return fmt.Errorf("recovery: %w", err)
	}
	all := p.all()
	folder := under(all, id)
	local := without(under(folder, "local"), isReceipt)
	same := func(want tree) bool { return maps.Equal(local, want) && (local == nil) == (want == nil) }
	if !same(s.after) && (succeeded || !same(s.before)) {
		return fmt.Errorf("the install is %q", local)
	}
	if succeeded && folder["version.ini"] != s.version {
		return fmt.Errorf("version.ini is %q after a success", folder["version.ini"])
	}
	contents := slices.Collect(maps.Values(without(all, func(name string) bool { return strings.Contains(name, "/.lanspread_") })))
	for name, content := range s.precious {
		if !slices.Contains(contents, content) {
			return fmt.Errorf("%s is lost", name)
		}
	}
	return errors.Join(checkTidy(folder), checkPackage(p, folder), checkScript(folder))
}

func checkTidy(folder tree) error {
	for name := range folder {
		emptyFolder := strings.Count(name, "/") == 1 && strings.HasSuffix(name, "/")
		if strings.HasPrefix(name, ".version.ini.") || strings.HasPrefix(name, ".local.") && !emptyFolder {
			return fmt.Errorf("%s is left over", name)
		}
	}
	if intent, ok := folder[gamedir.IntentFile]; ok && !strings.Contains(intent, `"None"`) {
		return fmt.Errorf("the intent is %q", intent)
	}
	return nil
}

// checkPackage wants the whole package of that version beside a version.ini.
func checkPackage(p pc, folder tree) error {
	version, downloaded := folder["version.ini"]
	if !downloaded {
		return nil
	}
	files := without(packageOf(folder), func(name string) bool { return world[name] != "" })
	for _, r := range []release{v1, v2} {
		if version == r.version && !maps.Equal(files, r.files) {
			return fmt.Errorf("version.ini lies beside %q", files)
		}
	}
	_, err := p.try(func(g *txn.Game) error {
		f, _ := g.Look()
		pin, err := g.Pinned(f)
		if _, stored := folder[gamedir.PinFile]; pin == nil && !stored && version == v1.version {
			return err
		}
		if pin == nil {
			return fmt.Errorf("version.ini says %q, and no pin does", version)
		}
		if wrong, err := g.WrongFiles(context.Background(), &pin.Manifest); len(wrong) > 0 || err != nil {
			return errors.Join(fmt.Errorf("version.ini lies beside wrong files: %q", wrong), err)
		}
		return nil
	})
	return err
}

// checkScript wants Play to start each version of the game with its own script.
func checkScript(folder tree) error {
	program, installed := folder["local/game.exe"]
	script, old := folder[gamedir.OldScriptPrefix+gamedir.StartScript]
	if !old {
		script = folder[gamedir.StartScript]
	}
	if installed && script != strings.Replace(program, "program", "start", 1) {
		return fmt.Errorf("%q would be started by %q", program, script)
	}
	return nil
}

// finish asks again, as the player or the queue would, and wants the full result.
func (s scenario) finish(p pc) error {
	if _, err := p.try(s.run); err != nil && !errors.Is(err, txn.ErrRefused) {
		return fmt.Errorf("the second attempt: %w", err)
	}
	if err := s.check(p, true); err != nil {
		return fmt.Errorf("after the second attempt: %w", err)
	}
	if s.reinstalled != nil {
		if _, err := p.try(install); err != nil || !maps.Equal(p.local(), s.reinstalled) {
			return errors.Join(fmt.Errorf("the next install is %q", p.local()), err)
		}
	}
	return nil
}
