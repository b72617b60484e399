package rar

import "io"

// source reads packed data, with one volume open at a time.
type source struct {
	set    *set
	volume *volume
	number int // of the open volume
	// failed keeps a disk's error apart from the damage that a decoder makes of it.
	failed error
}

func (s *set) partsOf(member int) []part {
	p := s.packed[member]
	return s.parts[p.first:][:p.count]
}

func (s *set) packedSize(member int) (size int64) {
	for _, p := range s.partsOf(member) {
		size += p.size
	}
	return size
}

// open returns one member's packed data, across volumes.
func (s *source) open(member int) io.Reader {
	return &packedReader{source: s, parts: s.set.partsOf(member)}
}

func (s *source) read(p []byte, number int, offset int64) (err error) {
	if s.volume == nil || s.number != number {
		if err := s.Close(); err != nil {
			return err
		}
		s.number = number
		if s.volume, err = openVolume(s.set.fsys, s.set.volumes[number]); err != nil {
			return err
		}
	}
	return s.volume.read(p, offset)
}

func (s *source) Close() error {
	if s.volume == nil {
		return nil
	}
	file := s.volume.file
	s.volume = nil
	return file.Close()
}

type packedReader struct {
	source *source
	parts  []part
	done   int64 // bytes read of parts[0]
}

func (r *packedReader) Read(p []byte) (int, error) {
	for len(r.parts) > 0 && r.done == r.parts[0].size {
		r.parts, r.done = r.parts[1:], 0
	}
	if len(r.parts) == 0 {
		return 0, io.EOF
	}
	part := r.parts[0]
	p = p[:min(int64(len(p)), part.size-r.done)]
	if err := r.source.read(p, part.volume, part.offset+r.done); err != nil {
		r.source.failed = err
		return 0, err
	}
	r.done += int64(len(p))
	return len(p), nil
}
