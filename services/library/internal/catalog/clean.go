package catalog

import (
	"cmp"
	"html"
	"regexp"
	"strings"
	"unicode"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Lengths are in characters.
const (
	maxLine        = 200
	maxDescription = 8000
	maxPlayers     = 9999
)

var (
	languages  = []string{"de", "en", "fr"}
	lineBreak  = regexp.MustCompile(`(?i)(</?br\s*/?>|</p>|</li>)[ \t]*\r?\n?`)
	formatting = regexp.MustCompile(`(?i)</?(a|b|i|u|p|em|strong|ul|ol|li|font|span|div)(\s[^<>]*)?>`)
)

// Clean bounds details, and makes their texts plain. A cover that is no fit image goes.
func Clean(d contract.Details) contract.Details {
	d.Title, d.Publisher = Title(d.ID, d.Title), line(d.Publisher)
	d.Genre = cleanEach(d.Genre, line)
	d.Description = cleanEach(d.Description, func(text string) string { return plain(text, maxDescription) })
	if d.Year < 1900 || d.Year > 2100 {
		d.Year = 0
	}
	if d.Players < 0 || d.Players > maxPlayers {
		d.Players = 0
	}
	if d.CoverHash = CoverHash(d.Cover); d.CoverHash == "" {
		d.Cover = nil
	}
	return d
}

// Title bounds a title, and gives the ID for an empty one.
func Title(id, title string) string { return cmp.Or(line(title), id) }

func cleanEach(texts contract.Localized, clean func(string) string) contract.Localized {
	cleaned := contract.Localized{}
	for _, language := range languages {
		if text := clean(texts[language]); text != "" {
			cleaned[language] = text
		}
	}
	if len(cleaned) == 0 {
		return nil
	}
	return cleaned
}

func line(text string) string { return strings.Join(strings.Fields(plain(text, maxLine)), " ") }

// plain drops what would steer a terminal or turn the text around.
func plain(text string, limit int) string {
	var kept strings.Builder
	for _, r := range strings.TrimSpace(text) {
		if r == '\t' {
			r = ' '
		} else if unicode.In(r, unicode.Zl, unicode.Zp) {
			r = '\n'
		}
		if r != '\n' && unicode.IsControl(r) || r == '\uFEFF' || unicode.Is(unicode.Bidi_Control, r) {
			continue
		}
		if limit--; limit < 0 {
			break
		}
		kept.WriteRune(r)
	}
	return strings.TrimSpace(kept.String())
}

// withoutMarkup turns the little HTML that readmes hold into text.
func withoutMarkup(readme string) string {
	return html.UnescapeString(formatting.ReplaceAllString(lineBreak.ReplaceAllString(readme, "\n"), ""))
}
