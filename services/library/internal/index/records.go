package index

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/lanspread/lanspread/services/library/internal/walk"
)

// Facts is what a walk says of a game as a whole.
type Facts struct {
	// Folder is the game's folder as the disk spells it.
	Folder           string    `json:"folder"`
	Fingerprint      string    `json:"fingerprint"`
	Files            int       `json:"files"`
	Size             int64     `json:"size"`
	Version          string    `json:"version"`
	Downloaded       bool      `json:"downloaded"`
	Installed        bool      `json:"installed"`
	InstalledVersion string    `json:"installed_version"`
	HasServer        bool      `json:"has_server"`
	Pin              *walk.Pin `json:"pin,omitempty"`
	// Unfinished and Link are as in walk.Package.
	Unfinished string `json:"unfinished,omitempty"`
	Link       string `json:"link,omitempty"`
	// Unfit says why peers would refuse the manifest.
	Unfit string `json:"unfit,omitempty"`
}

func (f Facts) program() string {
	if f.Pin == nil {
		return ""
	}
	return f.Pin.Program
}

// Record is a game's facts, and how far the phases of its last scan came.
type Record struct {
	Facts
	// Token marks the file rows that the last scan saw.
	Token int64 `json:"token"`
	// Discovered is false while the file rows are between two scans.
	Discovered bool `json:"discovered"`
	// ManifestHash is set once every file is hashed.
	ManifestHash string `json:"manifest_hash"`
}

type game struct {
	// rows is held across the several transactions that change or read all rows.
	rows sync.Mutex
	id   string
	// key is zero for a game that is not in the database.
	key int64
	// token is the last one given out.
	token int64
	// nextClaim is a path before which no row is pending.
	nextClaim string
	// interrupted games may have rows that a dead process had claimed.
	interrupted bool
	// untouched games have no hashed, claimed or failed row.
	untouched bool

	// record changes under both rows and Index.mu. It is nil for an absent game.
	record *Record
}

// lock returns a game with its rows locked.
func (x *Index) lock(id string) *game {
	x.mu.Lock()
	g := x.games[id]
	if g == nil {
		g = &game{id: id}
		x.games[id] = g
	}
	x.mu.Unlock()
	g.rows.Lock()
	return g
}

// Record returns what is known of a game.
func (x *Index) Record(id string) (Record, bool) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if g := x.games[id]; g != nil && g.record != nil {
		return *g.record, true
	}
	return Record{}, false
}

// Records returns every game by ID.
func (x *Index) Records() map[string]Record {
	x.mu.Lock()
	defer x.mu.Unlock()
	records := make(map[string]Record, len(x.games))
	for id, g := range x.games {
		if g.record != nil {
			records[id] = *g.record
		}
	}
	return records
}

func (x *Index) loadGames() error {
	var (
		key    int64
		id     string
		text   []byte
		broken error
	)
	err := x.query([]any{&key, &id, &text}, func() {
		g := &game{id: id, key: key, interrupted: true, record: &Record{}}
		if err := json.Unmarshal(text, g.record); err != nil {
			broken = fmt.Errorf("%w: %w", errDamaged, err)
		}
		g.token, x.games[id] = g.record.Token, g
	}, "SELECT key, id, record FROM games")
	if err != nil {
		return err
	}
	return x.judge(broken)
}

func (x *Index) save(g *game, record Record) error {
	text, err := json.Marshal(record)
	if err != nil {
		return err
	}
	key := g.key
	err = x.write(func(tx *sql.Tx) error {
		if key != 0 {
			_, err := tx.Exec("UPDATE games SET record = ? WHERE key = ?", string(text), key)
			return err
		}
		result, err := tx.Exec("INSERT INTO games (id, record) VALUES (?, ?)", g.id, string(text))
		if err == nil {
			key, err = result.LastInsertId()
		}
		return err
	})
	if err == nil {
		x.remember(g, key, &record)
	}
	return err
}

func (x *Index) remember(g *game, key int64, record *Record) {
	x.mu.Lock()
	defer x.mu.Unlock()
	g.key, g.record = key, record
}
