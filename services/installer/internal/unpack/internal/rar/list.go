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
	"path/filepath"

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

func (s *set) nextVolume(v *volume, isVolume, announced bool) (string, error) {
	switch {
	case !isVolume && s.split:
		return "", v.cutShort()
	case !isVolume || !s.split && !announced:
		return "", nil
	}
	next, found, err := findNext(s.fsys, s.volumes[len(s.volumes)-1])
	if err == nil && !found {
		err = fmt.Errorf("%w: %s", archive.ErrMissingVolume, filepath.Base(next))
	}
	return next, err
}

// endWithoutMark is normal before RAR 3. Since then it is an archive that was
// cut between two members.
func (s *set) endWithoutMark(v *volume, isVolume bool) (string, error) {
	if s.modern || len(s.Members) == 0 {
		return "", v.cutShort()
	}
	next, err := s.nextVolume(v, isVolume, true)
	if !s.split && errors.Is(err, archive.ErrMissingVolume) {
		return "", nil
	}
	return next, err
}
