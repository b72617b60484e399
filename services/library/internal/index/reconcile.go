package index

import (
	"database/sql"
	"reflect"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/services/library/internal/walk"
)

// States of a file row. The statements spell them as numbers.
const (
	pending = 0
	running = 1
	hashed  = 2
	failed  = 3
)

const (
	rowsPerWrite     = 1000
	rowsPerStatement = 50
	// bytesPerWrite bounds the hashes, covers and texts in one transaction.
	bytesPerWrite = 1 << 20
)

// Policy says how much a scan trusts the index.
type Policy int

// Policies, most trusting first.
const (
	// SkipIfClean writes no file row while the fingerprint holds.
	SkipIfClean Policy = iota
	// KeepHashes writes every row, and keeps the hashes of unchanged files.
	KeepHashes
	// DropHashes has every file hashed again.
	DropHashes
)

// Reconcile makes a game's rows those of a walk. Rows are written in chunks under
// a new token, and only then do those with an older one go. After a crash in
// between, the game is not Discovered, and so the next scan writes it again.
// If a write fails, as on a full disk, Record has the new facts all the same.
func (x *Index) Reconcile(id string, facts Facts, files []walk.File, policy Policy) error {
	g := x.lock(id)
	defer g.rows.Unlock()
	var old Record
	isNew := g.key == 0
	if g.record != nil {
		old = *g.record
	}
	next := Record{Facts: facts, Token: old.Token, Discovered: true}
	if facts.Fingerprint == old.Fingerprint && facts.program() == old.program() && policy != DropHashes {
		next.ManifestHash = old.ManifestHash
	}
	if policy == SkipIfClean && old.Discovered && facts.Fingerprint == old.Fingerprint {
		if reflect.DeepEqual(old, next) {
			return nil
		}
		x.remember(g, g.key, &next)
		return x.save(g, next)
	}

	g.token++
	next.Token, next.Discovered = g.token, false
	g.nextClaim, g.untouched = "", isNew
	x.remember(g, g.key, new(next))
	if err := x.save(g, next); err != nil {
		return err
	}
	if policy == DropHashes {
		if err := x.dropHashes(g); err != nil {
			return err
		}
	}
	for chunk := range slices.Chunk(files, rowsPerWrite) {
		if err := x.write(func(tx *sql.Tx) error { return upsert(tx, g.key, next.Token, chunk) }); err != nil {
			return err
		}
	}
	if !isNew {
		if err := x.dropStale(g, next.Token); err != nil {
			return err
		}
	}
	next.Discovered = true
	return x.save(g, next)
}

// upsert writes many rows with each statement: the driver's cost is per call.
func upsert(tx *sql.Tx, key, token int64, files []walk.File) error {
	var statement *sql.Stmt
	args := make([]any, 0, 2+4*rowsPerStatement)
	for chunk := range slices.Chunk(files, rowsPerStatement) {
		if statement == nil || len(chunk) < rowsPerStatement {
			var err error
			if statement, err = tx.Prepare(upsertStatement(len(chunk))); err != nil {
				return err
			}
		}
		args = append(args[:0], key, token)
		for _, file := range chunk {
			args = append(args, file.Path, file.DiskPath, file.Size, file.ModTime)
		}
		if _, err := statement.Exec(args...); err != nil {
			return err
		}
	}
	return nil // The transaction closes its statements.
}

func upsertStatement(rows int) string {
	return `INSERT INTO files (game, token, state, path, disk_path, size, mod_time) VALUES ` +
		strings.Repeat(", (?1, ?2, 0, ?, ?, ?, ?)", rows)[1:] + `
		ON CONFLICT DO UPDATE SET token = ?2, disk_path = excluded.disk_path, size = excluded.size, mod_time = excluded.mod_time,
			state = iif(size = excluded.size AND mod_time = excluded.mod_time, state, 0)`
}
