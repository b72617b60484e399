// Package rar reads RAR archives of one or many volumes.
//
// It reads the headers itself, because rardecode keeps checksums private and
// cannot tell a cut archive from a whole one. Package lz5 decodes RAR 5 and 7
// data, and rardecode that of RAR 2 to 4.
package rar

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// set is a listed archive.
type set struct {
	archive.Listing
	fsys    disk.FS
	volumes []string
	packed  []packed // one for each member
	parts   []part

	modern bool // made by RAR 3 or later, which ends each volume with a block
	split  bool // the last member goes on in the next volume
}

// packed says where a member's data lies.
type packed struct {
	first, count int32 // in set.parts
	codec        uint8 // 0 if stored or unknown
}

type part struct {
	volume       int
	offset, size int64
}

// List reads the headers of the archive that starts at path.
func List(ctx context.Context, fsys disk.FS, path string) (*archive.Listing, error) {
	s := &set{fsys: fsys, Listing: archive.Listing{Targets: map[int]string{}}}
	for path != "" {
		v, err := openVolume(fsys, path)
		if err != nil {
			return nil, err
		}
		s.volumes = append(s.volumes, path)
		path, err = s.listVolume(ctx, v)
		if err := errors.Join(err, v.file.Close()); err != nil {
			return nil, err
		}
	}
	s.IsRAR = true
	s.NewDecoder = func() archive.Decoder { return newDecoder(s) }
	if err := s.readLinks(ctx); err != nil {
		return nil, err
	}
	return &s.Listing, s.checkCodecs()
}

// StandsAlone reports whether path is a whole archive, and no volume of a set.
func StandsAlone(fsys disk.FS, path string) (bool, error) {
	v, err := openVolume(fsys, path)
	if err != nil {
		return false, err
	}
	main, _, err := findStart(v)
	if errors.Is(err, errZIP) {
		return true, v.file.Close()
	}
	if errors.Is(err, ErrNotRAR) || errors.Is(err, archive.ErrDamaged) || errors.Is(err, archive.ErrEncrypted) {
		return false, v.file.Close() // listing its set will say what is wrong
	}
	return !main.isVolume, errors.Join(err, v.file.Close())
}

// listVolume returns the path of the next volume, or "" after the last.
func (s *set) listVolume(ctx context.Context, v *volume) (string, error) {
	number := len(s.volumes) - 1
	main, read, err := findStart(v)
	switch {
	case number > 0 && errors.Is(err, ErrNotRAR):
		return "", archive.Damaged("%s is not a RAR volume", v.name)
	case err != nil:
		return "", err
	case number == 0 && main.isLater:
		return "", errNotFirst(v)
	case number > 0 && (!main.isVolume || main.number >= 0 && main.number != number):
		return "", archive.Damaged("%s is not volume %d of this archive", v.name, number+1)
	}
	for b := main; ; {
		s.modern = s.modern || b.modern
		if b.dataSize > v.size-b.data {
			return "", v.cutShort()
		}
		switch b.kind {
		case fileBlock:
			if err := errors.Join(ctx.Err(), s.add(v, &b, main.isSolid)); err != nil {
				return "", err
			}
		case endBlock:
			return s.nextVolume(v, main.isVolume, b.continues)
		}
		if b.data+b.dataSize == v.size {
			return s.endWithoutMark(v, main.isVolume)
		}
		if b, err = read(v, b.data+b.dataSize); err != nil {
			return "", err
		}
	}
}

func errNotFirst(v *volume) error {
	return fmt.Errorf("%w: %s is not the first of its set", archive.ErrMissingVolume, v.name)
}

func (s *set) add(v *volume, b *block, solidArchive bool) error {
	last := len(s.Members) - 1
	switch {
	case b.continued && last < 0 && len(s.volumes) == 1:
		return errNotFirst(v)
	case b.continued != s.split, b.continued && b.member.Name != s.Members[last].Name:
		return archive.Damaged("%s does not continue the volume before it", v.name)
	case b.continued:
		// Only the last part's checksum covers the whole file.
		m := &s.Members[last]
		m.Size, m.CRC, m.HasCRC, m.BLAKE2 = b.member.Size, b.member.CRC, b.member.HasCRC, b.member.BLAKE2
		s.packed[last].count++
	case len(s.Members) == archive.MaxMembers:
		return archive.ErrTooManyMembers
	default:
		if b.codec == codec15 { // it marks only the archive as solid
			b.member.Solid = solidArchive
		}
		s.makeRoom(v, b.data)
		if b.target != "" {
			s.Targets[last+1] = b.target
		}
		s.Members = append(s.Members, b.member)
		s.packed = append(s.packed, packed{first: int32(len(s.parts)), count: 1, codec: b.codec})
	}
	s.parts = append(s.parts, part{volume: len(s.volumes) - 1, offset: b.data, size: b.dataSize})
	s.split = b.continues
	return nil
}

// makeRoom grows the lists to the length that the volume so far suggests.
// append's small steps would leave five times their size behind as garbage.
func (s *set) makeRoom(v *volume, offset int64) {
	if n := len(s.Members); n == cap(s.Members) {
		more := int(min(max(1.05*float64(v.size)/float64(offset)-1, 0.25), 8) * float64(n))
		more = min(more, archive.MaxMembers-n)
		s.Members, s.packed, s.parts = slices.Grow(s.Members, more), slices.Grow(s.packed, more), slices.Grow(s.parts, more)
	}
}
