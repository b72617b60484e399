package chunkwire

import (
	"io"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const (
	// maxReply is far below a frame's limit, because JSON can decode to many times its size.
	maxReply = 512 << 10
	// pageWeight keeps a page below maxReply even if JSON escapes every byte.
	pageWeight = 64 << 10
	// maxBytes bounds the paths and hashes of a stranger's manifest, and so its memory.
	maxBytes   = 32 << 20
	fileWeight = 48
)

// page holds files in order. An entry with the path of the one before it adds
// more hashes to that file.
type page struct {
	Files []manifest.File `json:"files"`
	Last  bool            `json:"last,omitempty"`
}

// Expect takes a reply of one type. A refusal in its place is the error.
func Expect(r io.Reader, kind string, v any) error {
	return wire.ExpectAtMost(r, maxReply, kind, v)
}

// Weight is about what a list of files takes in memory.
func Weight(files ...manifest.File) (weight int) {
	for _, file := range files {
		weight += fileWeight + len(file.Path) + len(file.Chunks)
	}
	return weight
}

// WritePages sends a manifest's files.
func WritePages(w io.Writer, files []manifest.File) error {
	var next page
	weight := 0
	for _, file := range files {
		for rest, more := file.Chunks, true; more; more = len(rest) > 0 {
			if weight >= pageWeight {
				if err := wire.Write(w, TypeManifestPage, next); err != nil {
					return err
				}
				next.Files, weight = next.Files[:0], 0
			}
			file.Chunks = rest[:min(len(rest), pageWeight)]
			rest = rest[len(file.Chunks):]
			next.Files, weight = append(next.Files, file), weight+Weight(file)
		}
	}
	next.Last = true
	return wire.Write(w, TypeManifestPage, next)
}

// ReadManifest takes the pages that follow head, and checks them. This is the one
// place where a stranger's manifest comes in.
func ReadManifest(r io.Reader, id string, head Game) (*manifest.Manifest, error) {
	var files fileList
	for last := false; !last; {
		var next page
		if err := Expect(r, TypeManifestPage, &next); err != nil {
			return nil, err
		}
		if last = next.Last; len(next.Files) == 0 && !last {
			return nil, wire.Refuse(wire.Malformed, "the manifest has an empty page")
		}
		for _, file := range next.Files {
			if err := files.add(file); err != nil {
				return nil, err
			}
		}
	}
	m := &manifest.Manifest{ID: id, Version: head.Version, Program: head.Program, Files: files.all}
	if err := m.Check(); err != nil {
		return nil, wire.Refuse(wire.Malformed, "its manifest is unsafe: %.300s", err)
	}
	if m.Hash() != head.ManifestHash {
		return nil, wire.Refuse(wire.Malformed, "the manifest does not match its hash")
	}
	return m, nil
}

// fileList joins the entries of pages. A file's size says how many hashes will
// come, so they get their room once, and too many are refused at the first.
type fileList struct {
	all   []manifest.File
	bytes int
}

func (l *fileList) add(entry manifest.File) error {
	if len(l.all) == 0 || l.all[len(l.all)-1].Path != entry.Path || len(entry.Chunks) == 0 {
		if entry.Size < 0 || entry.Size > manifest.MaxFileSize {
			return wire.Refuse(wire.Malformed, "its manifest is unsafe: %.200q has a size of %d bytes; the limit is 2 TiB", entry.Path, entry.Size)
		}
		hashes := entry.ChunkCount() * manifest.HashSize
		if l.bytes += len(entry.Path) + hashes; l.bytes > maxBytes {
			return wire.Refuse(wire.TooLarge, "the manifest is larger than the limit of %d MiB", maxBytes>>20)
		}
		if len(l.all) == manifest.MaxFiles {
			return wire.Refuse(wire.TooLarge, "the package has more than the limit of %d files", manifest.MaxFiles)
		}
		l.all = append(l.all, manifest.File{Path: entry.Path, Size: entry.Size, Chunks: make([]byte, 0, hashes)})
	}
	file := &l.all[len(l.all)-1]
	if len(entry.Chunks) > cap(file.Chunks)-len(file.Chunks) {
		return wire.Refuse(wire.Malformed, "its manifest is unsafe: %.200q has more hashes than chunks", entry.Path)
	}
	file.Chunks = append(file.Chunks, entry.Chunks...)
	return nil
}
