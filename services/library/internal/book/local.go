package book

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/library/internal/catalog"
	"github.com/lanspread/lanspread/services/library/internal/index"
)

var errChanging = errors.New("it changed while it was read")

// source is the state of game.db or of assets.eti.
type source struct {
	// stored stamps the file whose content is in use, and tried the last one read.
	stored, tried string
	path          string
	fault         error
	skipped       []string
}

// Location says where the ETI catalog is.
type Location struct {
	Games string
	// File is the one that the user named, if any.
	File string
}

// Reload reads game.db and assets.eti if they have changed. What cannot be read
// leaves the last good content in use. With afresh they are read in any case, and
// a file that is gone is forgotten.
func (b *Book) Reload(ctx context.Context, at Location, afresh bool) {
	b.loading.Lock()
	defer b.loading.Unlock()
	path := at.File
	if path == "" {
		path = findPath(at.Games, gamedir.LauncherDir, "update", "game.db")
	}
	b.update(&b.games, func(s *source) bool {
		return s.reload(b.sets.local, path, at.File != "", afresh, func(add func(index.Item) error) error {
			read, err := catalog.ReadGames(ctx, path)
			s.skipped = read.Skipped
			for id, details := range read.ByID {
				if err == nil {
					err = add(index.Item{ID: id, Brief: string(encode(details.Entry)), Bulk: encode(details.Description)})
				}
			}
			return err
		})
	})
	assets := findPath(filepath.Dir(path), "assets.eti")
	b.update(&b.cover, func(s *source) bool {
		return s.reload(b.sets.covers, assets, false, afresh, func(add func(index.Item) error) error {
			file, err := os.Open(assets)
			if err != nil {
				return err
			}
			defer file.Close()
			return catalog.ReadCovers(file, func(id, hash string, cover []byte) error {
				return errors.Join(ctx.Err(), add(index.Item{ID: id, Brief: hash, Bulk: cover}))
			})
		})
	})
}

// update has reload work on a copy, so that no lock is held while it reads.
func (b *Book) update(live *source, reload func(*source) bool) {
	b.mu.Lock()
	s, tried := *live, live.tried
	b.mu.Unlock()
	if reload(&s) {
		s.fault = b.readLocal()
	}
	if s.fault != nil && s.tried != tried {
		b.log.Warn("cannot read a file of the catalog; the last good one stays", "path", s.path, "error", s.fault)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	*live = s
}

// reload reports whether the set has a new generation.
func (s *source) reload(set index.Set, path string, named, afresh bool, read func(add func(index.Item) error) error) bool {
	stamp, err := stampOf(path)
	if stamp == s.tried && !afresh {
		return false
	}
	s.path, s.tried, s.fault = path, stamp, nil
	// Sync tools take a file away for a moment, so only one in another place is forgotten.
	wasHere := strings.HasPrefix(gamedir.Fold(s.stored), gamedir.Fold(path)+"\n")
	switch {
	case errors.Is(err, fs.ErrNotExist) && !named && (afresh || !wasHere):
		if s.stored == "" {
			return false
		}
		stamp, err = "", set.Replace("", func(func(index.Item) error) error { return nil })
	case err != nil:
	case stamp == s.stored && !afresh:
		return false
	default:
		err = set.Replace(stamp, func(add func(index.Item) error) error {
			err := read(add)
			if after, _ := stampOf(path); after != stamp {
				return errChanging
			}
			return err
		})
	}
	if s.fault = err; err == nil {
		s.stored = stamp
	}
	return err == nil
}

// Retry has the next Reload read again what failed, which a lock may have caused.
func (b *Book) Retry() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range []*source{&b.games, &b.cover} {
		if s.fault != nil {
			s.tried = ""
		}
	}
}

func stampOf(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return path + "\n" + err.Error(), err
	}
	stamp := fmt.Sprintf("%s\n%d %d %s", path, info.Size(), info.ModTime().UnixNano(), info.Mode())
	if log, err := os.Stat(path + "-wal"); err == nil && log.Size() > 0 {
		stamp += fmt.Sprintf(" %d %d", log.Size(), log.ModTime().UnixNano())
	}
	return stamp, nil
}

// findPath joins names to dir, each in the letter case that the disk has.
func findPath(dir string, names ...string) string {
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(dir, name)); err != nil {
			entries, _ := os.ReadDir(dir) // What cannot be listed is reported as missing.
			if entry, ok := gamedir.Find(entries, name); ok {
				name = entry.Name()
			}
		}
		dir = filepath.Join(dir, name)
	}
	return dir
}

func (b *Book) readLocal() error {
	local, gamesStamp, err := decodeBriefs[contract.Entry](b.sets.local)
	if err != nil {
		return err
	}
	covers, coversStamp, err := b.sets.covers.Briefs()
	if err != nil {
		return err
	}
	b.change(func() bool {
		b.local, b.games.stored, b.covers, b.cover.stored = local, gamesStamp, covers, coversStamp
		return true
	})
	return nil
}
