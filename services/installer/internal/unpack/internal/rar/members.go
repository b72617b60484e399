package rar

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// readLinks fills in the targets of RAR4 links, which are stored as content.
func (s *set) readLinks(ctx context.Context) (err error) {
	d := newDecoder(s)
	defer func() { err = errors.Join(err, d.Close()) }()
	for i := range s.Members {
		m := &s.Members[i]
		if m.Kind == archive.Symlink && s.Targets[i] == "" && m.Size <= archive.MaxPathBytes && !m.Compressed {
			var target bytes.Buffer
			if err := d.Decode(ctx, []int{i}, &target); err != nil {
				return err
			}
			if m.HasCRC && crc32.ChecksumIEEE(target.Bytes()) != m.CRC {
				return archive.About(m.Name, archive.Damaged("the link has a wrong checksum"))
			}
			s.Targets[i] = archive.DecodeName(target.Bytes(), true)
		}
		if m.Kind != archive.File && m.Kind != archive.Superseded {
			m.Size, m.Compressed, m.Solid = 0, false, false
		}
	}
	return nil
}

// checkCodecs refuses a dictionary over the limit and notes what needs unrar.
func (s *set) checkCodecs() error {
	for i := range s.Members {
		m, codec := &s.Members[i], s.packed[i].codec
		switch {
		case !m.Compressed:
		case m.Dictionary > archive.MaxDictionary:
			return archive.About(m.Name, fmt.Errorf("%w: a dictionary of %d MiB, where 4 GiB is the most",
				archive.ErrLimit, m.Dictionary>>20))
		case s.Unsupported == nil:
			s.Unsupported = archive.About(m.Name, unsupported(codec))
		}
	}
	return nil
}

func unsupported(codec uint8) error {
	switch codec {
	case codec20, codec26, codec29, codec50, codec70:
		return nil
	case codec15:
		return fmt.Errorf("%w (RAR 1.5 compression), so it needs unrar", archive.ErrUnsupported)
	}
	return fmt.Errorf("%w (an unknown RAR compression), so it needs unrar", archive.ErrUnsupported)
}
