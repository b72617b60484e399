package library

import (
	"cmp"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/library/internal/disk"
)

// Calls that a faultyDisk sees.
const (
	opList = "list"
	opStat = "stat"
	opOpen = "open"
	opRead = "read"
)

// faultyDisk is the real disk, with a hook before every call.
type faultyDisk struct {
	hook atomic.Pointer[func(op, path string) error]
}

// before replaces the hook. It gets paths with forward slashes.
func (d *faultyDisk) before(hook func(op, path string) error) { d.hook.Store(&hook) }

func (d *faultyDisk) heal() { d.hook.Store(nil) }

func (d *faultyDisk) ask(op string, path ...string) error {
	if hook := d.hook.Load(); hook != nil {
		return (*hook)(op, filepath.ToSlash(filepath.Join(path...)))
	}
	return nil
}

// count counts the calls of one kind whose path ends in suffix.
func (d *faultyDisk) count(op, suffix string) *atomic.Int64 {
	var calls atomic.Int64
	d.before(func(seen, path string) error {
		if seen == op && strings.HasSuffix(path, suffix) {
			calls.Add(1)
		}
		return nil
	})
	return &calls
}

// block holds the calls that match until release, and counts them.
func (p *pc) block(matches func(op, path string) bool) (calls *atomic.Int64, release func()) {
	calls, released := &atomic.Int64{}, make(chan struct{})
	p.disk.before(func(op, path string) error {
		if matches(op, path) {
			calls.Add(1)
			<-released
		}
		return nil
	})
	release = sync.OnceFunc(func() { close(released) })
	p.t.Cleanup(release)
	return calls, release
}

func calling(op, suffix string) func(op, path string) bool {
	return func(seen, path string) bool { return seen == op && strings.HasSuffix(path, suffix) }
}

func (d *faultyDisk) ReadDir(path string) ([]fs.DirEntry, error) {
	if err := d.ask(opList, path); err != nil {
		return nil, err
	}
	return disk.OS{}.ReadDir(path)
}

func (d *faultyDisk) Stamps(dir string, entries []fs.DirEntry, found func(fs.DirEntry, contract.Stamp)) error {
	fault := d.ask(opStat, dir) // Opening the folder is a request too.
	err := disk.OS{}.Stamps(dir, entries, func(entry fs.DirEntry, stamp contract.Stamp) {
		if fault = cmp.Or(fault, d.ask(opStat, dir, entry.Name())); fault == nil {
			found(entry, stamp)
		}
	})
	return cmp.Or(fault, err)
}

func (d *faultyDisk) Stat(path string) (fs.FileInfo, error) {
	if err := d.ask(opStat, path); err != nil {
		return nil, err
	}
	return disk.OS{}.Stat(path)
}

func (d *faultyDisk) Open(dir, name string) (disk.File, error) {
	if err := d.ask(opOpen, dir, name); err != nil {
		return nil, err
	}
	file, err := disk.OS{}.Open(dir, name)
	return faultyFile{file, d, filepath.Join(dir, name)}, err
}

type faultyFile struct {
	disk.File
	disk *faultyDisk
	path string
}

func (f faultyFile) ReadAt(buffer []byte, offset int64) (int, error) {
	if err := f.disk.ask(opRead, f.path); err != nil {
		return 0, err
	}
	return f.File.ReadAt(buffer, offset)
}
