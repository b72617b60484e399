package unpack

import (
	"cmp"
	"errors"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/blake2sp"
)

// splitter cuts what a decoder writes into the members' files, and checks each.
// It is the only way from an archive's bytes to the disk, whoever decodes them.
type splitter struct {
	*staging
	source  *source
	members []int // members[0] is the current one, if begun
	failed  error

	begun  bool
	left   int64
	file   disk.File // nil if the bytes go nowhere
	hasher Hasher
	blake2 *blake2sp.Hash
}

func (s *splitter) Write(p []byte) (int, error) {
	rest := p
	for s.failed == nil && len(s.members) > 0 && (len(rest) > 0 || s.source.Members[s.members[0]].Size == 0) {
		name := s.source.Members[s.members[0]].Name
		n, err := s.step(rest)
		rest, s.failed = rest[n:], archive.About(name, err)
	}
	if s.failed == nil && len(rest) > 0 {
		s.failed = archive.Damaged("it holds more data than declared")
	}
	return len(p) - len(rest), s.failed
}

// step gives the current member its share of p.
func (s *splitter) step(p []byte) (int, error) {
	m, planned := &s.source.Members[s.members[0]], int(s.source.fileOf[s.members[0]])
	if !s.begun {
		if err := s.begin(m, planned); err != nil {
			return 0, err
		}
	}
	p = p[:min(int64(len(p)), s.left)]
	s.left -= int64(len(p))
	if planned != none {
		if err := s.consume(p); err != nil {
			return 0, err
		}
	}
	if s.left > 0 {
		return len(p), nil
	}
	s.members, s.begun = s.members[1:], false
	return len(p), s.end(m, planned)
}

func (s *splitter) begin(m *archive.Member, planned int) (err error) {
	s.begun, s.left, s.hasher, s.blake2 = true, m.Size, Hasher{}, nil
	if m.BLAKE2 != nil {
		s.blake2 = blake2sp.New()
	}
	if planned != none && s.root != "" {
		s.file, err = s.create(planned)
	}
	return err
}

func (s *splitter) consume(p []byte) (err error) {
	_, _ = s.hasher.Write(p) // hashes never fail
	if s.blake2 != nil {
		_, _ = s.blake2.Write(p)
	}
	if s.file != nil && len(p) > 0 {
		_, err = s.file.Write(p)
	}
	s.progress.add(int64(len(p)))
	return err
}

func (s *splitter) end(m *archive.Member, planned int) error {
	switch {
	case planned == none:
		return nil
	case m.HasCRC && s.hasher.crc != m.CRC:
		return archive.Damaged("the file has a wrong CRC-32 checksum")
	case m.BLAKE2 != nil && s.blake2.Sum() != *m.BLAKE2:
		return archive.Damaged("the file has a wrong BLAKE2 checksum")
	}
	s.Files[planned].Checksum = s.hasher.Checksum()
	file := s.file
	if s.file = nil; file == nil {
		return nil
	}
	return s.close(planned, file)
}

// finish returns the first thing that went wrong, here or in the decoder.
func (s *splitter) finish(decodeErr error) error {
	if decodeErr == nil {
		if _, err := s.Write(nil); err == nil && len(s.members) > 0 { // makes any empty files at the end
			decodeErr = archive.About(s.source.Members[s.members[0]].Name, archive.ErrShort)
		}
	}
	err := cmp.Or(s.failed, decodeErr)
	if s.file != nil {
		err = errors.Join(err, s.file.Close())
	}
	return err
}
