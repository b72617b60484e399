package archive

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// DecodeName reads a name whose encoding the archive does not state. Windows
// stores it in the OEM code page: 850 in Western Europe, which has the same
// accented letters as the American 437.
func DecodeName(raw []byte, fromUnix bool) string {
	if utf8.Valid(raw) {
		return string(raw)
	}
	page := charmap.CodePage850
	if fromUnix {
		page = charmap.Windows1252
	}
	name, _ := page.NewDecoder().Bytes(raw) // a code page maps every byte
	return string(name)
}

// SetAttributes takes a member's flags from its Unix mode or Windows attributes.
func (m *Member) SetAttributes(attributes uint64, fromUnix bool) {
	if !fromUnix {
		m.ReadOnly = attributes&0x01 != 0
		return
	}
	m.ReadOnly = attributes&0o666 != 0 && attributes&0o222 == 0
	m.Executable = attributes&0o111 != 0
}
