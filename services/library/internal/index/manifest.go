package index

import (
	"fmt"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
)

// Seal gives a game its manifest hash if all its files are hashed, and reports
// whether it has one.
func (x *Index) Seal(id string) (bool, error) {
	g := x.lock(id)
	defer g.rows.Unlock()
	if g.record == nil || !g.record.Discovered || g.untouched {
		return false, nil
	}
	record := *g.record
	if record.ManifestHash != "" {
		return true, nil
	}
	var open bool
	err := x.query([]any{&open}, func() {}, "SELECT EXISTS (SELECT 1 FROM files WHERE game = ? AND state <> 2)", g.key)
	if err != nil || open {
		return false, err
	}
	built, _, err := x.build(g)
	if err != nil {
		return false, err
	}
	record.ManifestHash = built.Hash()
	err = x.save(g, record)
	return err == nil, err
}

// Manifest returns a sealed game's manifest, its hash and one stamp for each
// file. The manifest is nil for any other game.
func (x *Index) Manifest(id string) (*manifest.Manifest, string, []contract.Stamp, error) {
	g := x.lock(id)
	defer g.rows.Unlock()
	if g.record == nil || g.record.ManifestHash == "" {
		return nil, "", nil, nil
	}
	built, stamps, err := x.build(g)
	if err != nil {
		return nil, "", nil, err
	}
	if built.Hash() != g.record.ManifestHash {
		return nil, "", nil, x.judge(fmt.Errorf("%w: the hashes of %s have changed", errDamaged, id))
	}
	return built, g.record.ManifestHash, stamps, nil
}

func (x *Index) build(g *game) (*manifest.Manifest, []contract.Stamp, error) {
	built := &manifest.Manifest{ID: g.id, Version: g.record.Version, Program: g.record.program()}
	var stamps []contract.Stamp
	whole := true
	err := x.eachFile(g, func(task Task, state int) {
		file := manifest.File{Path: task.Path, Size: task.Size, Chunks: task.Chunks}
		whole = whole && state == hashed && len(file.Chunks) == file.ChunkCount()*manifest.HashSize
		built.Files, stamps = append(built.Files, file), append(stamps, task.Stamp)
	})
	if err == nil && (!whole || len(built.Files) != g.record.Files) {
		err = x.judge(fmt.Errorf("%w: rows of %s are missing", errDamaged, g.id))
	}
	return built, stamps, err
}

// eachFile reads a game's rows in order, and lets writers in between pages.
func (x *Index) eachFile(g *game, visit func(task Task, state int)) error {
	var task Task
	var state int
	for count := rowsPerWrite; count == rowsPerWrite; {
		count = 0
		err := x.query([]any{&task.Path, &task.DiskPath, &task.Size, &task.ModTime, &task.Chunks, &state}, func() {
			count++
			visit(task, state)
		}, `SELECT f.path, disk_path, f.size, f.mod_time, chunks, state FROM `+withHashes+`
			WHERE f.game = ? AND f.path > ? ORDER BY f.path LIMIT ?`, g.key, task.Path, rowsPerWrite)
		if err != nil {
			return err
		}
	}
	return nil
}
