package textfile

import "testing"

func TestDecodeGivesTheSameTextForEveryEncoding(t *testing.T) {
	for name, saved := range map[string]string{
		"UTF-8":             "Jö",
		"UTF-8 with BOM":    "\xEF\xBB\xBFJö",
		"UTF-16LE":          "\xFF\xFEJ\x00\xF6\x00",
		"UTF-16BE":          "\xFE\xFF\x00J\x00\xF6",
		"UTF-16LE unmarked": "J\x00\xF6\x00",
		"UTF-16BE unmarked": "\x00J\x00\xF6",
		"UTF-32LE":          "\xFF\xFE\x00\x00J\x00\x00\x00\xF6\x00\x00\x00",
		"Windows-1252":      "J\xF6",
	} {
		if got := Decode([]byte(saved)); got != "Jö" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
