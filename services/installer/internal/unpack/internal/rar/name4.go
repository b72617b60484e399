package rar

import (
	"bytes"
	"unicode/utf16"

	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// decodeName4 reads a RAR4 name. A Unicode one is the OEM name, a zero, and
// steps that build the UTF-16 name, partly out of the OEM one.
func decodeName4(raw []byte, isUnicode, fromUnix bool) string {
	oem, steps, found := bytes.Cut(raw, []byte{0})
	if !isUnicode || !found || len(steps) == 0 {
		return archive.DecodeName(oem, fromUnix)
	}
	f := fields{rest: steps}
	page := uint16(f.fixed(1)) << 8
	var name []uint16
	for len(f.rest) > 0 {
		kinds := f.fixed(1)
		for shift := 6; shift >= 0 && len(f.rest) > 0; shift -= 2 {
			switch kinds >> shift & 3 {
			case 0:
				name = append(name, uint16(f.fixed(1)))
			case 1:
				name = append(name, page|uint16(f.fixed(1)))
			case 2:
				name = append(name, uint16(f.fixed(2)))
			case 3:
				name = appendRun(name, oem, page, &f)
			}
		}
	}
	return string(utf16.Decode(name))
}

// appendRun takes the next characters from the OEM name, as they are or moved into page.
func appendRun(name []uint16, oem []byte, page uint16, f *fields) []uint16 {
	const moved = 0x80
	length := f.fixed(1)
	var correction byte
	if length&moved != 0 {
		correction = byte(f.fixed(1))
	} else {
		page = 0
	}
	for n := length&^moved + 2; n > 0 && len(name) < len(oem); n-- {
		name = append(name, page|uint16(oem[len(name)]+correction))
	}
	return name
}
