package index

import (
	"database/sql"
	"slices"
)

// Item is one game's part of a Set.
type Item struct {
	ID string
	// Brief is loaded at start, and Bulk when it is asked for.
	Brief string
	Bulk  []byte
}

// Set is one kind of enrichment, such as the catalog's entries or its covers.
// Readers see one generation of it. It has one writer at a time.
type Set struct {
	x    *Index
	name string
}

// Set returns the set with a name, which starts empty.
func (x *Index) Set(name string) Set { return Set{x, name} }

const liveGeneration = "coalesce((SELECT generation FROM sets WHERE name = ?1), 0)"

// Briefs returns the briefs by ID, and the source that they were activated with.
func (s Set) Briefs() (briefs map[string]string, source string, err error) {
	briefs = map[string]string{}
	var id, brief string
	err = s.x.query([]any{&id, &brief}, func() { briefs[id] = brief },
		"SELECT id, brief FROM items WHERE name = ?1 AND generation = "+liveGeneration, s.name)
	if err == nil {
		err = s.x.query([]any{&source}, func() {}, "SELECT source FROM sets WHERE name = ?", s.name)
	}
	return briefs, source, err
}

// Bulk returns an item's bulk, or nil.
func (s Set) Bulk(id string) (bulk []byte, err error) {
	err = s.x.query([]any{&bulk}, func() {}, "SELECT bulk FROM items WHERE name = ?1 AND id = ?2 AND generation = "+liveGeneration, s.name, id)
	return bulk, err
}

// Put adds or replaces items in place. A nil Bulk keeps the one that is there.
func (s Set) Put(items ...Item) error { return s.put(0, items) }

// put writes into the generation that is ahead of the live one by so many.
func (s Set) put(ahead int, items []Item) error {
	return s.each(`INSERT INTO items (name, generation, id, brief, bulk) VALUES (?1, ?2 + `+liveGeneration+`, ?3, ?4, ?5)
		ON CONFLICT DO UPDATE SET brief = ?4, bulk = coalesce(?5, bulk)`,
		items, func(item Item) []any { return []any{s.name, ahead, item.ID, item.Brief, item.Bulk} })
}

// Delete removes the items with these IDs.
func (s Set) Delete(items ...Item) error {
	return s.each("DELETE FROM items WHERE name = ?1 AND id = ?2 AND generation = "+liveGeneration,
		items, func(item Item) []any { return []any{s.name, item.ID} })
}

func (s Set) each(text string, items []Item, args func(Item) []any) error {
	for chunk := range slices.Chunk(items, rowsPerClaim) {
		err := s.x.write(func(tx *sql.Tx) error {
			statement, err := tx.Prepare(text)
			for i := 0; err == nil && i < len(chunk); i++ {
				_, err = statement.Exec(args(chunk[i])...)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Replace writes what fill adds as a new generation, in bounded chunks, and then
// makes it the live one by changing a single row. If fill fails, the old one stays.
func (s Set) Replace(source string, fill func(add func(Item) error) error) error {
	if err := s.sweep(); err != nil {
		return err
	}
	var staged []Item
	bytes := 0
	flush := func() error {
		err := s.put(1, staged)
		staged, bytes = nil, 0
		return err
	}
	err := fill(func(item Item) error {
		if staged, bytes = append(staged, item), bytes+len(item.Brief)+len(item.Bulk); bytes < bytesPerWrite {
			return nil
		}
		return flush()
	})
	if err == nil {
		err = flush()
	}
	if err == nil {
		err = s.x.exec("INSERT OR REPLACE INTO sets (name, generation, source) VALUES (?1, 1 + "+liveGeneration+", ?2)", s.name, source)
	}
	if err == nil {
		_ = s.sweep() // What is left goes before the next generation is written.
	}
	return err
}

// sweep deletes every generation but the live one.
func (s Set) sweep() error {
	var rows []int64
	var row int64
	err := s.x.query([]any{&row}, func() { rows = append(rows, row) },
		"SELECT rowid FROM items WHERE name = ?1 AND generation <> "+liveGeneration+" ORDER BY rowid", s.name)
	for chunk := range slices.Chunk(rows, 32) {
		if err == nil {
			err = s.x.exec("DELETE FROM items WHERE rowid BETWEEN ?2 AND ?3 AND +name = ?1 AND generation <> "+liveGeneration, s.name, chunk[0], chunk[len(chunk)-1])
		}
	}
	return err
}
