package rartest

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"math/bits"
)

const (
	signature = "Rar!\x1a\x07\x01\x00"

	mainBlock, fileBlock, endBlock = 1, 2, 5
)

func numbers(to []byte, values ...uint64) []byte {
	for _, value := range values {
		to = binary.AppendUvarint(to, value)
	}
	return to
}

func sized(to, data []byte) []byte { return append(numbers(to, uint64(len(data))), data...) }

func flag(set bool, value uint64) uint64 {
	if set {
		return value
	}
	return 0
}

func seal(header []byte) []byte {
	header = sized(nil, header)
	return append(binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(header)), header...)
}

func start(o Options, isVolume bool, number int) []byte {
	header := numbers(nil, mainBlock, 0, flag(isVolume, 1)|flag(number > 0, 2)|flag(o.Solid, 4))
	if number > 0 {
		header = numbers(header, uint64(number))
	}
	return append([]byte(signature), seal(header)...)
}

func end(more bool) []byte { return seal(numbers(nil, endBlock, 0, flag(more, 1))) }

// entry is a member that is ready to be written.
type entry struct {
	Member
	packed      []byte
	compression uint64
}

type packer struct {
	Options
	encoder encoder
	started bool
}

func newPacker(o Options) *packer {
	o.Dictionary = cmp.Or(o.Dictionary, 4<<20)
	return &packer{Options: o, encoder: encoder{dictionary: int(o.Dictionary), rar7: o.RAR7}}
}

func (p *packer) pack(m Member) entry {
	if !p.Compress || m.Kind != File {
		return entry{Member: m, packed: m.Data}
	}
	solid := p.Solid && p.started
	if p.started = true; !solid {
		p.encoder.reset()
	}
	const normalMethod = 3
	dictionary := uint64(bits.Len64(uint64(p.Dictionary >> 18)))
	return entry{
		Member: m, packed: p.encoder.encode(m.Data, m.Filter),
		compression: flag(p.RAR7, 1) | flag(solid, 0x40) | normalMethod<<7 | dictionary<<10,
	}
}

// header returns the header for one part of the packed data.
func (e entry) header(part []byte, first, last bool) []byte {
	const hasExtra, hasData, unixHost = 1, 2, 1
	extra := e.records()
	h := numbers(nil, fileBlock, flag(len(extra) > 0, hasExtra)|hasData|flag(!first, 8)|flag(!last, 0x10))
	if len(extra) > 0 {
		h = numbers(h, uint64(len(extra)))
	}
	mode := 0o100000 | cmp.Or(e.Mode, 0o644)
	switch e.Kind {
	case Folder:
		mode = 0o40000 | cmp.Or(e.Mode, 0o755)
	case Symlink:
		mode = 0o120777
	}
	hasCRC := e.Kind == File && e.BLAKE2 == nil
	size := cmp.Or(e.DeclaredSize, int64(len(e.Data)))
	h = numbers(h, uint64(len(part)), flag(e.Kind == Folder, 1)|flag(hasCRC, 4), uint64(size), uint64(mode))
	if hasCRC {
		// Each part but the last has the checksum of its own packed bytes.
		if last {
			part = e.Data
		}
		h = binary.LittleEndian.AppendUint32(h, crc32.ChecksumIEEE(part))
	}
	h = sized(numbers(h, e.compression, unixHost), []byte(e.Name))
	return seal(append(h, extra...))
}

func (e entry) records() (extra []byte) {
	const hash, times, redirect = 2, 3, 5
	if e.BLAKE2 != nil {
		extra = sized(extra, append(numbers(nil, hash, 0), e.BLAKE2...))
	}
	if !e.Modified.IsZero() {
		const hasModified, secondsFrom1601To1970 = 2, 11_644_473_600
		ticks := (e.Modified.Unix()+secondsFrom1601To1970)*10_000_000 + int64(e.Modified.Nanosecond()/100)
		extra = sized(extra, binary.LittleEndian.AppendUint64(numbers(nil, times, hasModified), uint64(ticks)))
	}
	if e.Kind > Folder {
		kind := map[Kind]uint64{Symlink: 1, HardLink: 4, Copy: 5}[e.Kind]
		extra = sized(extra, sized(numbers(nil, redirect, kind, 0), []byte(e.Target)))
	}
	return extra
}
