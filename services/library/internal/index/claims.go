package index

import (
	"database/sql"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/library/internal/walk"
)

const (
	rowsPerClaim = 200
	// bytesPerClaim leaves a game's other large files to other workers.
	bytesPerClaim = 64 << 20
)

// Task is a claimed row.
type Task struct {
	walk.File
	// Chunks holds the hashes so far, from the file's start.
	Chunks []byte
	// Failed is set for a file that cannot be hashed as it was indexed.
	Failed bool
}

// Done is how many of the file's bytes are hashed.
func (t Task) Done() int64 {
	return min(t.Size, int64(len(t.Chunks)/manifest.HashSize)*manifest.ChunkSize(t.Size))
}

const withHashes = `files f LEFT JOIN hashes h
	ON h.game = f.game AND h.path = f.path AND h.size = f.size AND h.mod_time = f.mod_time`

// Requeue makes a game's failed rows pending again, and those that were running
// when the last process died. It returns how many bytes are hashed already.
func (x *Index) Requeue(id string) (done int64, err error) {
	g := x.lock(id)
	defer g.rows.Unlock()
	if g.untouched {
		return 0, nil
	}
	retry := "(state = 3 OR state = 1 AND ?)"
	err = x.inRanges(g, retry, g.interrupted, func(tx *sql.Tx, first, last string) error {
		_, err := tx.Exec("UPDATE files SET state = 0 WHERE game = ? AND path BETWEEN ? AND ? AND "+retry, g.key, first, last, g.interrupted)
		return err
	})
	if err != nil {
		return 0, err
	}
	g.interrupted, g.nextClaim = false, ""
	err = x.eachFile(g, func(task Task, _ int) { done += task.Done() })
	return done, err
}

// Claim marks a batch of a game's pending rows as running, and returns them.
func (x *Index) Claim(id string) ([]Task, error) {
	g := x.lock(id)
	defer g.rows.Unlock()
	var (
		tasks []Task
		task  Task
		bytes int64
	)
	err := x.query([]any{&task.Path, &task.DiskPath, &task.Size, &task.ModTime, &task.Chunks}, func() {
		if bytes < bytesPerClaim {
			tasks, bytes = append(tasks, task), bytes+task.Size-task.Done()
		}
	}, `SELECT f.path, disk_path, f.size, f.mod_time, chunks FROM `+withHashes+`
		WHERE f.game = ? AND f.path >= ? AND state = 0 ORDER BY f.path LIMIT ?`, g.key, g.nextClaim, rowsPerClaim)
	if err != nil || len(tasks) == 0 {
		return nil, err
	}
	last := tasks[len(tasks)-1].Path
	if err := x.exec("UPDATE files SET state = 1 WHERE game = ? AND path BETWEEN ? AND ? AND state = 0", g.key, tasks[0].Path, last); err != nil {
		return nil, err
	}
	g.nextClaim, g.untouched = last, false
	return tasks, nil
}

// Apply stores what became of claimed rows, but only in those that are still
// claimed and unchanged. An unfinished one is pending again, with its hashes so far.
func (x *Index) Apply(id string, tasks []Task) error {
	g := x.lock(id)
	defer g.rows.Unlock()
	err := x.store(g, tasks, "state = 1")
	// Rows that stay claimed by nobody are mended as after a crash.
	g.interrupted = g.interrupted || err != nil
	return err
}

// Adopt stores hashes that were verified elsewhere, for rows with the same stamp.
func (x *Index) Adopt(id string, tasks []Task) error {
	g := x.lock(id)
	defer g.rows.Unlock()
	if g.record == nil {
		return nil
	}
	record := *g.record
	record.ManifestHash, g.untouched = "", false
	if err := x.save(g, record); err != nil {
		return err
	}
	return x.store(g, tasks, "true")
}

func (x *Index) store(g *game, tasks []Task, condition string) error {
	for len(tasks) > 0 {
		count := 0
		for bytes := 0; count < min(len(tasks), rowsPerClaim) && bytes < bytesPerWrite; count++ {
			bytes += len(tasks[count].Chunks)
		}
		if err := x.write(func(tx *sql.Tx) error { return g.store(tx, tasks[:count], condition) }); err != nil {
			return err
		}
		tasks = tasks[count:]
	}
	return nil
}

func (g *game) store(tx *sql.Tx, tasks []Task, condition string) error {
	mark, err := tx.Prepare("UPDATE files SET state = ? WHERE game = ? AND path = ? AND size = ? AND mod_time = ? AND " + condition)
	if err != nil {
		return err
	}
	keep, err := tx.Prepare("INSERT OR REPLACE INTO hashes (game, path, size, mod_time, chunks) VALUES (?, ?, ?, ?, ?)")
	if err != nil {
		return err
	}
	for _, task := range tasks {
		state := hashed
		if task.Failed {
			state = failed
		} else if task.Done() < task.Size {
			state, g.nextClaim = pending, min(g.nextClaim, task.Path)
		}
		result, err := mark.Exec(state, g.key, task.Path, task.Size, task.ModTime)
		if err != nil {
			return err
		}
		if marked, _ := result.RowsAffected(); marked == 1 && len(task.Chunks) > 0 {
			if _, err := keep.Exec(g.key, task.Path, task.Size, task.ModTime, task.Chunks); err != nil {
				return err
			}
		}
	}
	return nil
}
