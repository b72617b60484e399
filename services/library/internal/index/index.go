// Package index is library.db: what the games' folders held when they were last
// walked, their chunk hashes, and the catalog. It is a cache.
//
// An Index is one storage generation. Work holds the Index that it began with, and
// a closed one refuses it, so nothing stale reaches the index of another folder.
// Every write is a short transaction of bounded size.
package index

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

var (
	// ErrClosed refuses work that outlived its index.
	ErrClosed  = errors.New("the index is closed")
	errDamaged = errors.New("the index is damaged")
)

// Index is an open library.db.
type Index struct {
	// Path is empty for an index in memory.
	Path string

	// turn is the right to use the connection. A channel serves waiters in order.
	turn   chan struct{}
	db     *sql.DB
	closed bool

	damaged chan struct{}
	damage  sync.Once

	mu    sync.Mutex
	games map[string]*game
	stats Stats
}

// Stats counts the writes since the index was opened.
type Stats struct {
	Writes       int
	LongestWrite time.Duration
}

// Stats returns the counters.
func (x *Index) Stats() Stats {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.stats
}

// Damaged is closed when the file proves to be damaged. Close then deletes it.
func (x *Index) Damaged() <-chan struct{} { return x.damaged }

// Close waits for the transaction in progress, and refuses all later ones.
func (x *Index) Close() error {
	err := x.use(func() error {
		x.closed = true
		return x.db.Close()
	})
	select {
	case <-x.damaged:
		return remove(x.Path)
	default:
		return err
	}
}

func (x *Index) use(work func() error) error {
	x.turn <- struct{}{}
	defer func() { <-x.turn }()
	if x.closed {
		return ErrClosed
	}
	return x.judge(work())
}

// judge notices the errors that only a new file can mend.
func (x *Index) judge(err error) error {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		switch failure.Code() & 0xff {
		case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CONSTRAINT:
			err = fmt.Errorf("%w: %s", errDamaged, err.Error())
		}
	}
	if errors.Is(err, errDamaged) {
		x.damage.Do(func() { close(x.damaged) })
	}
	return err
}

func (x *Index) write(work func(*sql.Tx) error) error {
	return x.use(func() error {
		defer x.countWrite(time.Now())
		tx, err := x.db.Begin()
		if err != nil {
			return err
		}
		if err := work(tx); err != nil {
			_ = tx.Rollback() // The first error is the one to report.
			return err
		}
		return tx.Commit()
	})
}

func (x *Index) countWrite(began time.Time) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.stats = Stats{x.stats.Writes + 1, max(x.stats.LongestWrite, time.Since(began))}
}

func (x *Index) exec(statement string, args ...any) error {
	return x.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(statement, args...)
		return err
	})
}

// query scans each row into fields and then calls row, which may not use the index.
func (x *Index) query(fields []any, row func(), statement string, args ...any) error {
	return x.use(func() error {
		rows, err := x.db.Query(statement, args...)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			if err := rows.Scan(fields...); err != nil {
				return fmt.Errorf("%w: %w", errDamaged, err)
			}
			row()
		}
		return rows.Err()
	})
}
