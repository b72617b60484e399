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
	// maxWeight bounds the memory that a stranger's manifest can take.
	maxWeight  = 64 << 20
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
	frame, err := wire.ReadAtMost(r, maxReply)
	if err != nil {
		return err
	}
	return frame.As(kind, v)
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
	return readManifest(r, id, head, maxWeight)
}

func readManifest(r io.Reader, id string, head Game, maxWeight int) (*manifest.Manifest, error) {
	m := &manifest.Manifest{ID: id, Version: head.Version, Program: head.Program}
	for weight, last := 0, false; !last; {
		var next page
		if err := Expect(r, TypeManifestPage, &next); err != nil {
			return nil, err
		}
		if last = next.Last; len(next.Files) == 0 && !last {
			return nil, wire.Refuse(wire.Malformed, "the manifest has an empty page")
		}
		if weight += Weight(next.Files...); weight > maxWeight {
			return nil, wire.Refuse(wire.TooLarge, "the manifest is larger than the limit of %d MiB", maxWeight>>20)
		}
		for _, file := range next.Files {
			if end := len(m.Files) - 1; end >= 0 && m.Files[end].Path == file.Path && len(file.Chunks) > 0 {
				m.Files[end].Chunks = append(m.Files[end].Chunks, file.Chunks...)
			} else {
				m.Files = append(m.Files, file)
			}
		}
		if len(m.Files) > manifest.MaxFiles {
			return nil, wire.Refuse(wire.TooLarge, "the package has more than the limit of %d files", manifest.MaxFiles)
		}
	}
	if err := m.Check(); err != nil {
		return nil, wire.Refuse(wire.Malformed, "its manifest is unsafe: %.300s", err)
	}
	if m.Hash() != head.ManifestHash {
		return nil, wire.Refuse(wire.Malformed, "the manifest does not match its hash")
	}
	return m, nil
}
