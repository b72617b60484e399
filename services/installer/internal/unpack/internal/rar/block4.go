package rar

import (
	"hash/crc32"
	"math"
	"strings"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// Block types and flags.
const (
	main4, file4, service4, end4 = 0x73, 0x74, 0x7a, 0x7b

	hasData4 = 0x8000

	isVolume4, mainComment4, mainSolid4      = 0x01, 0x02, 0x08
	newNaming4, mainEncrypted4, firstVolume4 = 0x10, 0x80, 0x100

	continued4, continues4, encrypted4, fileComment4, solid4 = 0x01, 0x02, 0x04, 0x08, 0x10
	dictionary4, large4, unicode4, salt4, version4, times4   = 0xe0, 0x100, 0x200, 0x400, 0x800, 0x1000

	stored4 = 0x30
)

func readBlock4(v *volume, offset int64) (block, error) {
	const shortest = 7 // checksum, type, flags and size
	head, err := v.peek(offset, shortest)
	if err != nil {
		return block{}, err
	}
	f := fields{rest: head}
	crc, kind, flags, size := uint16(f.fixed(2)), f.fixed(1), f.fixed(2), int(f.fixed(2))
	if size < shortest {
		return block{}, badHeader(v, offset)
	}
	if head, err = v.peek(offset, size); err != nil {
		return block{}, err
	}

	f = fields{rest: head[shortest:]}
	b := block{data: offset + int64(size), number: -1}
	hasComment := false
	switch kind {
	case main4:
		f.bytes(6)
		b.kind, b.isVolume, b.isSolid = mainBlock, flags&isVolume4 != 0, flags&mainSolid4 != 0
		b.modern = flags&(newNaming4|firstVolume4) != 0
		b.isLater = b.isVolume && flags&newNaming4 != 0 && flags&firstVolume4 == 0
		hasComment = flags&mainComment4 != 0
		if flags&mainEncrypted4 != 0 {
			err = archive.ErrEncrypted
		}
	case file4:
		b.kind, hasComment = fileBlock, flags&fileComment4 != 0
		err = b.readFile4(&f, flags)
	case service4:
		_ = b.readFile4(&f, flags) // only its length matters
	case end4:
		b.kind, b.continues = endBlock, flags&1 != 0
	default:
		if flags&hasData4 != 0 {
			b.dataSize = int64(f.fixed(4))
		}
	}
	// RAR 2 keeps a comment inside a header but outside its checksum, and has
	// blocks (0x75 to 0x79) whose checksums follow rules of their own.
	valid := uint16(crc32.ChecksumIEEE(head[2:])) == crc || kind > file4 && kind < service4 ||
		hasComment && uint16(crc32.ChecksumIEEE(head[2:size-len(f.rest)])) == crc
	if !valid || f.short || b.dataSize < 0 || b.member.Size < 0 {
		return block{}, badHeader(v, offset)
	}
	return b, err
}

func (b *block) readFile4(f *fields, flags uint64) error {
	m := &b.member
	packed, size, host := f.fixed(4), f.fixed(4), f.fixed(1)
	m.CRC, m.HasCRC = uint32(f.fixed(4)), true
	modified := dosTime(int(f.fixed(4)))
	codec, method, nameSize, attributes := uint8(f.fixed(1)), f.fixed(1), f.fixed(2), f.fixed(4)
	unknownSize := size == math.MaxUint32
	if flags&large4 != 0 {
		packed, size = packed|f.fixed(4)<<32, size|f.fixed(4)<<32
		unknownSize = size == math.MaxUint64
	}
	b.dataSize, m.Size = int64(packed), int64(size)
	b.continued, b.continues = flags&continued4 != 0, flags&continues4 != 0
	b.modern = codec >= codec29 || flags&times4 != 0

	fromUnix := host == 3 || host == 5
	m.Name = decodeName4(f.bytes(nameSize), flags&unicode4 != 0, fromUnix)
	m.SetAttributes(attributes, fromUnix)
	if flags&salt4 != 0 {
		f.bytes(8)
	}
	if flags&times4 != 0 {
		modified = modified.Add(readFineTime4(f))
	}
	m.Modified = archive.TimeOf(modified)
	switch {
	case flags&dictionary4 == dictionary4, codec < codec20 && attributes&0x10 != 0:
		m.Kind = archive.Folder
	case fromUnix && attributes&0xf000 == 0xa000:
		m.Kind = archive.Symlink
	case flags&version4 != 0 && strings.Contains(m.Name, ";"):
		m.Kind = archive.Superseded
	}
	// A link's target is stored, whatever the method says.
	if method != stored4 && m.Kind != archive.Folder && m.Kind != archive.Symlink {
		m.Compressed, m.Solid, m.Dictionary = true, flags&solid4 != 0, 64<<10<<(flags&dictionary4>>5)
		if codec <= codec29 {
			b.codec = codec
		}
	}
	switch {
	case flags&encrypted4 != 0:
		return archive.About(m.Name, archive.ErrEncrypted)
	case unknownSize:
		m.Size = 0
		return archive.About(m.Name, errNoSize)
	}
	return nil
}

// dosTime is in the packer's time zone, which is not stored.
func dosTime(t int) time.Time {
	return time.Date(1980+t>>25, time.Month(t>>21&15), t>>16&31, t>>11&31, t>>5&63, t&31*2, 0, time.Local)
}

// readFineTime4 returns what the two-second steps of a DOS time leave out.
func readFineTime4(f *fields) time.Duration {
	const present, oddSecond, fractionBytes = 8, 4, 3
	flags := f.fixed(2) >> 12
	if flags&present == 0 {
		return 0
	}
	n := flags & fractionBytes
	fine := time.Duration(f.fixed(n)<<(8*(fractionBytes-n))) * 100
	if flags&oddSecond != 0 {
		fine += time.Second
	}
	return fine
}
