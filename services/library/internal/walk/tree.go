package walk

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// statBatch files are one helper's job, so that a single huge folder is shared too.
const statBatch = 64

var errTooMany = errors.New("too many files")

// tree is one walk in progress.
type tree struct {
	*Walker
	dir     string
	beat    func()
	running sync.WaitGroup

	mu             sync.Mutex
	batches        [][]File
	files, folders int
	found          Package
	err            error
}

// share gives work to a helper if one is free. It never waits for one, so
// helpers that hang on another game's disk hold up nothing.
func (t *tree) share(work func() error) {
	run := func() {
		if t.note(nil) == nil {
			_ = t.note(work())
		}
	}
	select {
	case t.helpers <- struct{}{}:
		t.running.Go(func() {
			defer func() { <-t.helpers }()
			run()
		})
	default:
		run()
	}
}

// note keeps and returns the walk's first error.
func (t *tree) note(err error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.err == nil {
		t.err = err
	}
	return t.err
}

func (t *tree) visit(prefix string, entries []fs.DirEntry) {
	var files, folders []fs.DirEntry
	for _, entry := range entries {
		switch name := entry.Name(); {
		case gamedir.IsLeftover(name):
		case gamedir.IsUnfinished(name):
			t.mention(&t.found.Unfinished, prefix+name)
		case entry.Type() == fs.ModeDir:
			folders = append(folders, entry)
		case entry.Type().IsRegular():
			files = append(files, entry)
		default:
			t.mention(&t.found.Link, prefix+name)
		}
	}
	t.count(len(files), len(folders))
	for _, folder := range folders {
		t.share(func() error { return t.enter(prefix + folder.Name()) })
	}
	for batch := range slices.Chunk(files, statBatch) {
		t.share(func() error { return t.stat(prefix, batch) })
	}
}

func (t *tree) count(files, folders int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.files, t.folders = t.files+files, t.folders+folders
	if t.files > manifest.MaxFiles || t.files+t.folders > 2*manifest.MaxFiles {
		t.err = errTooMany
	}
}

// mention picks the same example in whichever order helpers come.
func (t *tree) mention(example *string, path string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	was, is := gamedir.IsArchive(*example), gamedir.IsArchive(path)
	if *example == "" || is && !was || is == was && path < *example {
		*example = path
	}
}

func (t *tree) enter(path string) error {
	entries, err := t.disk.ReadDir(filepath.Join(t.dir, path))
	if err != nil {
		return err
	}
	t.beat()
	t.visit(path+"/", entries)
	return nil
}

func (t *tree) stat(prefix string, entries []fs.DirEntry) error {
	files := make([]File, 0, len(entries))
	err := t.disk.Stamps(filepath.Join(t.dir, prefix), entries, func(entry fs.DirEntry, stamp contract.Stamp) {
		t.beat()
		files = append(files, File{prefix + entry.Name(), stamp})
	})
	t.mu.Lock()
	defer t.mu.Unlock()
	t.batches = append(t.batches, files)
	return err
}
