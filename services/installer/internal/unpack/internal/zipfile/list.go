// Package zipfile reads ZIP archives, stored or deflated.
package zipfile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// packed says where a member's data lies.
type packed struct{ offset, size int64 }

// List reads the directory of the archive at path.
func List(ctx context.Context, fsys disk.FS, path string) (_ *archive.Listing, err error) {
	file, err := fsys.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	source := &source{ctx: ctx, file: file, counting: true}
	directory, err := zip.NewReader(source, info.Size())
	source.counting = false
	switch {
	case source.failed != nil:
		return nil, source.failed
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return nil, archive.Damaged("it is neither a RAR nor a whole ZIP file")
	case len(directory.File) > archive.MaxMembers:
		return nil, archive.ErrTooManyMembers
	}

	members, data := make([]archive.Member, len(directory.File)), make([]packed, len(directory.File))
	links, targets := &decoder{members: members, data: data, source: source}, map[int]string{}
	for i, f := range directory.File {
		if members[i], data[i], err = describe(f); err != nil {
			return nil, archive.About(members[i].Name, source.explain(err))
		}
		if members[i].Kind != archive.Symlink {
			continue
		}
		if targets[i], err = links.readLink(ctx, i); err != nil {
			return nil, err
		}
	}
	return &archive.Listing{Members: members, Targets: targets, NewDecoder: func() archive.Decoder {
		return &decoder{fsys: fsys, path: path, members: members, data: data}
	}}, nil
}

func describe(f *zip.File) (archive.Member, packed, error) {
	const encrypted, unixHost, macHost = 0x01, 3, 19
	host := f.CreatorVersion >> 8
	fromUnix := host == unixHost || host == macHost
	m := archive.Member{
		Name: name(f, fromUnix), Size: int64(f.UncompressedSize64), Modified: archive.TimeOf(modified(f)),
		CRC: f.CRC32, HasCRC: true, Compressed: f.Method != zip.Store,
	}
	if fromUnix {
		m.SetAttributes(uint64(f.ExternalAttrs>>16), true)
	} else {
		m.SetAttributes(uint64(f.ExternalAttrs), false)
	}
	switch {
	case f.Mode().IsDir() || strings.HasSuffix(m.Name, `\`):
		m.Kind, m.Size, m.Compressed = archive.Folder, 0, false
		return m, packed{}, nil
	case f.Flags&encrypted != 0:
		return m, packed{}, archive.ErrEncrypted
	case f.Method != zip.Store && f.Method != zip.Deflate:
		return m, packed{}, fmt.Errorf("%w (ZIP method %d): pack it again with Deflate", archive.ErrUnsupported, f.Method)
	case max(f.UncompressedSize64, f.CompressedSize64) > math.MaxInt64:
		return m, packed{}, zip.ErrFormat
	case f.Mode()&fs.ModeSymlink != 0:
		m.Kind = archive.Symlink
	}
	offset, err := f.DataOffset()
	return m, packed{offset: offset, size: int64(f.CompressedSize64)}, err
}

// name prefers the Unicode name that some packers keep in an extra field.
func name(f *zip.File, fromUnix bool) string {
	const unicodePath, versionAndChecksum = 0x7075, 5
	for extra := f.Extra; len(extra) >= 4; {
		tag, size := binary.LittleEndian.Uint16(extra), int(binary.LittleEndian.Uint16(extra[2:]))
		field := extra[4:min(4+size, len(extra))]
		if tag == unicodePath && len(field) > versionAndChecksum &&
			binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(f.Name)) {
			return archive.DecodeName(field[versionAndChecksum:], fromUnix)
		}
		extra = extra[4+len(field):]
	}
	return archive.DecodeName([]byte(f.Name), fromUnix)
}

// modified reads a time without a zone, which package zip gives as UTC, as local time.
func modified(f *zip.File) time.Time {
	t := f.Modified
	if t.Location() != time.UTC {
		return t
	}
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.Local)
}

// readLink returns a link's target, which is stored as its content.
func (d *decoder) readLink(ctx context.Context, i int) (string, error) {
	m := &d.members[i]
	var target bytes.Buffer
	if m.Size <= archive.MaxPathBytes {
		if err := d.Decode(ctx, []int{i}, &target); err != nil {
			return "", err
		}
		if crc32.ChecksumIEEE(target.Bytes()) != m.CRC {
			return "", archive.About(m.Name, archive.Damaged("the link has a wrong checksum"))
		}
	}
	m.Size, m.Compressed = 0, false
	return archive.DecodeName(target.Bytes(), true), nil
}
