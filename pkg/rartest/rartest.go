// Package rartest writes RAR5 archives for tests and benchmarks. It writes
// whatever it is told, unsafe names and false sizes included.
package rartest

import (
	"bytes"
	"io"
	"time"
)

// Kind is what a member stands for.
type Kind int

// The kinds of member. Those after Folder have a Target.
const (
	File Kind = iota
	Folder
	Symlink
	HardLink
	Copy
)

// Member is one entry of an archive.
type Member struct {
	Name     string
	Data     []byte
	Kind     Kind
	Target   string
	Modified time.Time
	Mode     int // Unix permissions; 0 means 0644, or 0755 for a folder

	Filter       Filter // applied to Data if it is compressed
	BLAKE2       []byte // if set, it stands in the header in place of the CRC-32
	DeclaredSize int64  // if not 0, it stands in the header in place of the true size
}

// Options says how members are packed. The zero value stores them.
type Options struct {
	Compress bool
	Solid    bool
	RAR7     bool
	// Dictionary is a power of two from 128 KiB; 0 means 4 MiB.
	Dictionary int64
}

// Archive returns an archive that stores members.
func Archive(members ...Member) []byte { return Options{}.Archive(members...) }

// Archive returns an archive of members.
func (o Options) Archive(members ...Member) []byte {
	var archive bytes.Buffer
	w := o.NewWriter(&archive)
	for _, m := range members {
		w.Add(m)
	}
	_ = w.Close() // a bytes.Buffer never fails
	return archive.Bytes()
}

// Volumes returns an archive of members as volumes with size bytes of data each.
func (o Options) Volumes(size int, members ...Member) [][]byte {
	p := newPacker(o)
	volumes, room := [][]byte{start(o, true, 0)}, size
	for _, m := range members {
		e := p.pack(m)
		for first, last := true, false; !last; first = false {
			if room == 0 {
				volumes[len(volumes)-1] = append(volumes[len(volumes)-1], end(true)...)
				volumes, room = append(volumes, start(o, true, len(volumes))), size
			}
			part := e.packed[:min(room, len(e.packed))]
			e.packed, room = e.packed[len(part):], room-len(part)
			last = len(e.packed) == 0
			current := &volumes[len(volumes)-1]
			*current = append(append(*current, e.header(part, first, last)...), part...)
		}
	}
	volumes[len(volumes)-1] = append(volumes[len(volumes)-1], end(false)...)
	return volumes
}

// Writer writes an archive that is too large for memory.
type Writer struct {
	w      io.Writer
	packer *packer
	err    error
}

// NewWriter starts an archive in w.
func (o Options) NewWriter(w io.Writer) *Writer {
	writer := &Writer{w: w, packer: newPacker(o)}
	writer.write(start(o, false, 0))
	return writer
}

// Add appends a member. Close reports any failure.
func (w *Writer) Add(m Member) {
	e := w.packer.pack(m)
	w.write(e.header(e.packed, true, true))
	w.write(e.packed)
}

// Close ends the archive.
func (w *Writer) Close() error {
	w.write(end(false))
	return w.err
}

func (w *Writer) write(p []byte) {
	if w.err == nil {
		_, w.err = w.w.Write(p)
	}
}
