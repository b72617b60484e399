package index

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"

	"github.com/lanspread/lanspread/services/library/internal/sqlitefile"
)

const schemaVersion = 1

// Hashes have a table of their own, so that a scan rewrites only small rows.
const schema = `
CREATE TABLE games (key INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, record TEXT NOT NULL);
CREATE TABLE files (
	game INTEGER, path TEXT, disk_path TEXT, size INTEGER, mod_time INTEGER, token INTEGER, state INTEGER,
	PRIMARY KEY (game, path)) WITHOUT ROWID;
CREATE TABLE hashes (game INTEGER, path TEXT, size INTEGER, mod_time INTEGER, chunks BLOB, UNIQUE (game, path));
CREATE TABLE sets (name TEXT PRIMARY KEY, generation INTEGER, source TEXT);
CREATE TABLE items (name TEXT, generation INTEGER, id TEXT, brief TEXT, bulk BLOB, UNIQUE (name, generation, id));
`

// Open opens the index at path, or one in memory for "". One that is damaged or
// of another release is replaced by an empty one.
func Open(path string, log *slog.Logger) (*Index, error) {
	x, err := open(path)
	if errors.Is(err, errDamaged) {
		log.Warn("rebuilding the index", "path", path, "cause", err)
		x, err = open(path)
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return x, nil
}

func open(path string) (*Index, error) {
	// With an exclusive lock SQLite maps no shared memory, which would fault when
	// its drive is unplugged.
	options := url.Values{"_pragma": {"locking_mode(exclusive)", "temp_store(memory)"}}
	if path == "" {
		options.Set("mode", "memory")
	} else if err := checkWritable(path); err != nil {
		return nil, err
	}
	db, err := sqlitefile.Open(path, options)
	if err != nil {
		return nil, err
	}
	x := &Index{Path: path, db: db, turn: make(chan struct{}, 1), damaged: make(chan struct{}), games: map[string]*game{}}
	if err = x.prepare(); err == nil {
		err = x.loadGames()
	}
	if err != nil {
		return nil, errors.Join(err, x.Close())
	}
	return x, nil
}

// checkWritable fails where SQLite would quietly open the file read-only.
func checkWritable(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return err
	}
	return file.Close()
}

func (x *Index) prepare() error {
	var version int
	if err := x.query([]any{&version}, func() {}, "PRAGMA user_version"); err != nil {
		return err
	}
	if version != 0 && version != schemaVersion {
		return x.judge(fmt.Errorf("%w, or from another release: its format is %d", errDamaged, version))
	}
	err := x.use(func() error {
		_, err := x.db.Exec("PRAGMA journal_mode = wal; PRAGMA synchronous = normal")
		return err
	})
	if err != nil || version == schemaVersion {
		return err
	}
	return x.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(fmt.Sprintf("%s PRAGMA user_version = %d", schema, schemaVersion))
		return err
	})
}

func remove(path string) error {
	if path == "" {
		return nil
	}
	for _, suffix := range []string{"-wal", "-shm", "-journal", ""} {
		if err := os.Remove(path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
