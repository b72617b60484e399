package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/folder"
)

// Prepare gives the targets their sizes, and calls kept for each chunk that
// hashes right at its target, or that could be copied there from the file's own path.
func (s *Store) Prepare(ctx context.Context, kept func(number int)) (err error) {
	p := preparation{Store: s, kept: kept}
	defer func() { err = errors.Join(err, p.reader.Close(), p.writer.Close()) }()
	for file := range s.Files {
		if file == s.versionFile {
			if first, end := s.Span(file); first < end && s.Put(nil, first, s.ownVersion) == nil {
				kept(first)
			}
			continue
		}
		if err := p.prepare(ctx, file); err != nil {
			return fmt.Errorf("prepare %s: %w", s.Files[file].Path, err)
		}
	}
	return nil
}

type preparation struct {
	*Store
	kept           func(number int)
	reader, writer folder.Cursor
	buffer         []byte
	lastFolder     string
	lastExists     bool
}

func (p *preparation) prepare(ctx context.Context, file int) error {
	target, own := p.targets[file], p.Files[file]
	// A new file of one chunk is made by its one write.
	if !target.Fresh || own.ChunkCount() != 1 {
		opened, err := p.writer.Open(p.Dir, target.Path, writeFlag)
		if err != nil {
			return err
		}
		held, err := resize(opened, own.Size)
		if err == nil && !target.Fresh {
			err = p.salvage(ctx, file, target.Path, held)
		}
		if err != nil {
			return err
		}
	}
	if own.Path == target.Path || !p.folderExists(path.Dir(own.Path)) {
		return ctx.Err()
	}
	return p.salvage(ctx, file, own.Path, own.Size)
}

// folderExists spares a first download a failing look for each of its files.
func (p *preparation) folderExists(name string) bool {
	if name != p.lastFolder {
		_, err := os.Lstat(filepath.Join(p.Dir, name))
		p.lastFolder, p.lastExists = name, err == nil
	}
	return p.lastExists
}

// resize returns how many bytes the file held before.
func resize(file *os.File, size int64) (int64, error) {
	held, err := file.Seek(0, io.SeekEnd)
	if err != nil || held == size {
		return held, err
	}
	allowHoles(file)
	return held, file.Truncate(size)
}

// salvage keeps the right chunks among the first held bytes at name.
func (p *preparation) salvage(ctx context.Context, file int, name string, held int64) error {
	first, end := p.Span(file)
	for number := first; number < end && ctx.Err() == nil; number++ {
		chunk := p.Chunk(number)
		if chunk.Offset+chunk.Length > held {
			break
		}
		if _, verified := p.Locate(number); verified {
			continue
		}
		source, err := p.reader.Open(p.Dir, name, os.O_RDONLY)
		if errors.Is(err, fs.ErrNotExist) || err != nil && name != p.targets[file].Path {
			break
		} else if err != nil {
			return err
		}
		if int64(cap(p.buffer)) < chunk.Length {
			p.buffer = make([]byte, chunk.Length)
		}
		data := p.buffer[:chunk.Length]
		// What cannot be read is fetched, and writing it may well mend the disk.
		if _, err := source.ReadAt(data, chunk.Offset); errors.Is(err, io.EOF) {
			break
		} else if err != nil || manifest.HashChunk(data) != chunk.Hash {
			continue
		}
		if name != p.targets[file].Path {
			if err := p.write(&p.writer, chunk, data); err != nil {
				return err
			}
		}
		p.markVerified(number)
		p.kept(number)
	}
	return ctx.Err()
}
