package unpack_test

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"io/fs"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

type zipMember struct {
	name, data string
	deflate    bool
	change     func(*zip.FileHeader)
}

func zipOf(t testing.TB, members ...zipMember) []byte {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, CRC32: crc32.ChecksumIEEE([]byte(m.data)), UncompressedSize64: uint64(len(m.data))}
		packed := bytes.NewBufferString(m.data)
		if m.deflate {
			header.Method, packed = zip.Deflate, new(bytes.Buffer)
			deflater, _ := flate.NewWriter(packed, flate.BestSpeed)
			_, _ = deflater.Write([]byte(m.data))
			check(t, deflater.Close())
		}
		if header.CompressedSize64 = uint64(packed.Len()); m.change != nil {
			m.change(header)
		}
		content, err := w.CreateRaw(header)
		check(t, err)
		_, err = packed.WriteTo(content)
		check(t, err)
	}
	check(t, w.Close())
	return archive.Bytes()
}

func TestZIP(t *testing.T) {
	t.Parallel()
	r := inMemory(t, disktest.NewMemory())
	symlink := func(h *zip.FileHeader) { h.SetMode(fs.ModeSymlink | 0o777) }
	unicodePath := func(h *zip.FileHeader) {
		h.Extra = binary.LittleEndian.AppendUint32([]byte{0x75, 0x70, 11, 0, 1}, crc32.ChecksumIEEE([]byte(h.Name)))
		h.Extra = append(h.Extra, "мир"...)
	}
	long, inner := string(rartest.Sample(1, 600_000)), string(rartest.Archive(file("inner", "x")))
	contents := r.expect(r.job(zipOf(t,
		zipMember{name: "inner.rar", data: inner}, zipMember{name: `data\long`, data: long, deflate: true},
		zipMember{name: "empty/"}, zipMember{name: `void\`}, zipMember{name: "zero", deflate: true},
		zipMember{name: "M\x81ll", data: "OEM"}, zipMember{name: "\xac\xa8\xe0", data: "extra", change: unicodePath},
		zipMember{name: "in", data: "data/long", change: symlink}, zipMember{name: "out", data: "../x", change: symlink},
	)), tree{"inner.rar": inner, "data/long": long, "empty/": "", "void/": "", "zero": "", "Müll": "OEM", "мир": "extra", "in": "-> data/long"})
	if len(contents.Warnings) != 1 {
		t.Errorf("got the warnings %q", contents.Warnings)
	}
}

func TestBadZIP(t *testing.T) {
	t.Parallel()
	r := inMemory(t, disktest.NewMemory())
	for phrase, bad := range map[string]struct {
		kind   error
		change func(*zip.FileHeader)
	}{
		"leads out":             {unpack.ErrUnsafePath, func(h *zip.FileHeader) { h.Name = "../a.pak" }},
		"password":              {unpack.ErrEncrypted, func(h *zip.FileHeader) { h.Flags |= 1 }},
		"method 9":              {unpack.ErrUnsupported, func(h *zip.FileHeader) { h.Method = 9 }},
		"CRC-32":                {unpack.ErrDamaged, func(h *zip.FileHeader) { h.CRC32++ }},
		"shorter than declared": {unpack.ErrDamaged, func(h *zip.FileHeader) { h.UncompressedSize64++ }},
		"longer than declared":  {unpack.ErrDamaged, func(h *zip.FileHeader) { h.UncompressedSize64, h.CRC32 = 0, 0 }},
	} {
		member := zipMember{name: "a.pak", data: strings.Repeat("x", 1000), deflate: true, change: bad.change}
		r.refuse(r.job(zipOf(t, member)), bad.kind, "0.eti", "a.pak", phrase)
	}
	whole := zipOf(t, zipMember{name: "a", data: "1"}, zipMember{name: "b", data: "2"})
	for length := range whole {
		r.refuseUnwritten(r.job(whole[:length]), unpack.ErrDamaged)
	}
}
