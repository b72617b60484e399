// Package textfile reads text as editors really save it.
package textfile

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8 without a byte-order mark. It takes UTF-8,
// UTF-16 and marked UTF-32; anything else is read as Windows-1252.
func Decode(data []byte) string {
	// These decoders replace what they cannot map and never fail.
	text, _ := detect(data).NewDecoder().Bytes(data)
	return string(bytes.TrimLeft(text, "\uFEFF"))
}

// Doubtful returns the first line that Decode reads as Windows-1252 although it
// looks like another code page or like damaged UTF-8, or else zero.
func Doubtful(data []byte) (line int) {
	if detect(data) != charmap.Windows1252 {
		return 0
	}
	for text := range bytes.Lines(data) {
		line++
		// Western words have at most two accented letters in a row.
		run := 0
		for _, b := range text {
			if run++; b < utf8.RuneSelf {
				run = 0
			}
			if run > 2 {
				return line
			}
		}
		if valid := bytes.ToValidUTF8(text, nil); utf8.RuneCount(valid) < len(valid) {
			return line
		}
	}
	return 0
}

func detect(data []byte) encoding.Encoding {
	hasPrefix := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Unmarked UTF-16 shows in the zero half of its first, ASCII, character.
	wide := len(data) >= 2 && len(data)%2 == 0
	switch {
	case hasPrefix("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case hasPrefix("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case hasPrefix("\xFF\xFE"), wide && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case hasPrefix("\xFE\xFF"), wide && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case hasPrefix("\xEF\xBB\xBF"), utf8.Valid(data):
		return unicode.UTF8
	default:
		return charmap.Windows1252
	}
}
