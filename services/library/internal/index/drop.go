package index

import (
	"database/sql"
	"math"
)

// Remove forgets a game. Rows that it fails to delete go at the next start.
func (x *Index) Remove(id string) error {
	if _, known := x.Record(id); !known {
		return nil
	}
	g := x.lock(id)
	defer g.rows.Unlock()
	if g.record == nil {
		return nil
	}
	dying := *g.record
	dying.Discovered, dying.ManifestHash = false, ""
	err := x.save(g, dying)
	if err == nil {
		err = x.dropStale(g, math.MaxInt64)
	}
	if err == nil {
		err = x.exec("DELETE FROM games WHERE key = ?", g.key)
	}
	key := g.key
	if err == nil {
		key = 0
	}
	x.remember(g, key, nil)
	return err
}

// dropStale deletes the rows with a token before this one, and their hashes.
func (x *Index) dropStale(g *game, token int64) error {
	return x.inRanges(g, "token < ?", token, func(tx *sql.Tx, first, last string) error {
		const stale = "FROM files WHERE game = ?1 AND path BETWEEN ?2 AND ?3 AND token < ?4"
		_, err := tx.Exec("DELETE FROM hashes WHERE game = ?1 AND path IN (SELECT path "+stale+"); DELETE "+stale, g.key, first, last, token)
		return err
	})
}

func (x *Index) dropHashes(g *game) error {
	return x.inRanges(g, "state >= ?", pending, func(tx *sql.Tx, first, last string) error {
		const where = " WHERE game = ?1 AND path BETWEEN ?2 AND ?3"
		_, err := tx.Exec("DELETE FROM hashes"+where+"; UPDATE files SET state = 0"+where, g.key, first, last)
		return err
	})
}

// inRanges calls change in one transaction for each run of rowsPerWrite rows in
// which some row meets a condition.
func (x *Index) inRanges(g *game, condition string, value any, change func(tx *sql.Tx, first, last string) error) error {
	for last, count := "", rowsPerWrite; count == rowsPerWrite; {
		var first string
		var matches int
		err := x.query([]any{&matches, &count, &first, &last}, func() {},
			`SELECT coalesce(sum(`+condition+`), 0), count(*), coalesce(min(path), ''), coalesce(max(path), '')
			FROM (SELECT path, token, state FROM files WHERE game = ? AND path > ? ORDER BY path LIMIT ?)`,
			value, g.key, last, rowsPerWrite)
		if err == nil && matches > 0 {
			err = x.write(func(tx *sql.Tx) error { return change(tx, first, last) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}
