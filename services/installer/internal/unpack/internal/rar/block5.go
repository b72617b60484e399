package rar

import (
	"fmt"
	"hash/crc32"
	"math"
	"time"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

const maxHeader5 = 2 << 20

// Block types and flags.
const (
	main5, file5, encryption5, end5 = 1, 2, 4, 5

	hasExtra5, hasData5, continued5, continues5 = 0x01, 0x02, 0x08, 0x10
	isVolume5, hasNumber5                       = 0x01, 0x02
	isFolder5, hasTime5, hasCRC5, noSize5       = 0x01, 0x02, 0x04, 0x08
)

// The extra records of a file header.
const encrypted5, hash5, times5, version5, redirect5 = 1, 2, 3, 4, 5

var errNoSize = fmt.Errorf("%w: its size is not declared", archive.ErrLimit)

func readBlock5(v *volume, offset int64) (block, error) {
	const shortest = 7 // checksum, size, type and flags
	head, err := v.peek(offset, shortest)
	if err != nil {
		return block{}, err
	}
	f := fields{rest: head}
	crc, size := uint32(f.fixed(4)), f.varint()
	if f.short || size > maxHeader5 {
		return block{}, badHeader(v, offset)
	}
	prefix := shortest - len(f.rest)
	if head, err = v.peek(offset, prefix+int(size)); err != nil {
		return block{}, err
	}
	if crc32.ChecksumIEEE(head[4:]) != crc {
		return block{}, badHeader(v, offset)
	}

	f = fields{rest: head[prefix:]}
	b := block{data: offset + int64(len(head)), modern: true}
	kind, flags := f.varint(), f.varint()
	var extraSize uint64
	if flags&hasExtra5 != 0 {
		extraSize = f.varint()
	}
	if flags&hasData5 != 0 {
		b.dataSize = int64(f.varint())
	}
	body := fields{rest: f.bytes(uint64(len(f.rest)) - extraSize)}
	switch kind {
	case main5:
		flags := body.varint()
		b.kind, b.isVolume = mainBlock, flags&isVolume5 != 0
		if flags&hasNumber5 != 0 {
			b.number = int(min(body.varint(), math.MaxInt32))
		}
		b.isLater = b.number > 0
	case file5:
		b.kind, b.continued, b.continues = fileBlock, flags&continued5 != 0, flags&continues5 != 0
		err = b.readFile5(&body, &f)
	case encryption5:
		err = archive.ErrEncrypted
	case end5:
		b.kind, b.continues = endBlock, body.varint()&1 != 0
	}
	if f.short || body.short || b.dataSize < 0 || b.member.Size < 0 {
		return block{}, badHeader(v, offset)
	}
	return b, err
}

func (b *block) readFile5(f, extra *fields) error {
	m := &b.member
	flags := f.varint()
	m.Size = int64(f.varint())
	attributes := f.varint()
	if flags&hasTime5 != 0 {
		m.Modified = archive.TimeOf(time.Unix(int64(f.fixed(4)), 0))
	}
	if flags&hasCRC5 != 0 {
		m.CRC, m.HasCRC = uint32(f.fixed(4)), true
	}
	b.readCompression5(f.varint())
	fromUnix := f.varint() == 1
	m.Name = archive.DecodeName(f.bytes(f.varint()), fromUnix)
	m.SetAttributes(attributes, fromUnix)
	if flags&isFolder5 != 0 {
		m.Kind = archive.Folder
	}
	for len(extra.rest) > 0 {
		record := fields{rest: extra.bytes(extra.varint())}
		if err := b.readRecord5(&record, fromUnix); err != nil {
			return archive.About(m.Name, err)
		}
		extra.short = extra.short || record.short
	}
	if flags&noSize5 != 0 && !b.continues {
		return archive.About(m.Name, errNoSize)
	}
	return nil
}

func (b *block) readCompression5(info uint64) {
	m := &b.member
	if method := info >> 7 & 7; method == 0 {
		return
	}
	m.Compressed, m.Solid = true, info&0x40 != 0
	switch info & 0x3f {
	case 0:
		b.codec, m.Dictionary = codec50, 128<<10<<(info>>10&0x0f)
	case 1:
		b.codec, m.Dictionary = codec70, 128<<10<<(info>>10&0x1f)
		m.Dictionary += m.Dictionary / 32 * int64(info>>15&0x1f)
		if info&0x100000 != 0 { // RAR 7's dictionary size, but RAR 5's codes
			b.codec = codec50
		}
	}
}

func (b *block) readRecord5(f *fields, fromUnix bool) error {
	m := &b.member
	switch f.varint() {
	case encrypted5:
		return archive.ErrEncrypted
	case hash5:
		if f.varint() == 0 {
			m.BLAKE2 = new([32]byte)
			copy(m.BLAKE2[:], f.bytes(32))
		}
	case times5:
		if modified := readTimes5(f); !modified.IsZero() {
			m.Modified = archive.TimeOf(modified)
		}
	case version5:
		if _, number := f.varint(), f.varint(); number != 0 {
			m.Kind = archive.Superseded
		}
	case redirect5:
		kind, _ := f.varint(), f.varint()
		b.target = archive.DecodeName(f.bytes(f.varint()), fromUnix)
		switch kind {
		case 1, 2, 3:
			m.Kind = archive.Symlink
		case 4:
			m.Kind = archive.HardLink
		case 5:
			m.Kind = archive.Copy
		default:
			return archive.Damaged("a link of unknown kind %d", kind)
		}
	}
	return nil
}

// readTimes5 returns the modification time, the first of up to three.
func readTimes5(f *fields) time.Time {
	const isUnix, hasModified, hasCreated, hasAccessed, hasNanoseconds = 0x01, 0x02, 0x04, 0x08, 0x10
	flags := f.varint()
	if flags&hasModified == 0 {
		return time.Time{}
	}
	if flags&isUnix == 0 {
		const ticksPerSecond, secondsFrom1601To1970 = 10_000_000, 11_644_473_600
		ticks := f.fixed(8)
		return time.Unix(int64(ticks/ticksPerSecond)-secondsFrom1601To1970, int64(ticks%ticksPerSecond)*100)
	}
	seconds := int64(f.fixed(4))
	if flags&hasNanoseconds == 0 {
		return time.Unix(seconds, 0)
	}
	for _, other := range []uint64{hasCreated, hasAccessed} {
		if flags&other != 0 {
			f.bytes(4)
		}
	}
	return time.Unix(seconds, int64(f.fixed(4)&0x3fffffff))
}
