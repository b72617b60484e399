package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// steers reports whether a character could move the cursor, start an escape
// sequence or reorder a line.
func steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// plain makes a stranger's text safe for a terminal.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case !steers(r):
			return r
		case unicode.IsSpace(r):
			return ' '
		}
		return unicode.ReplacementChar
	}, text)
}

// printLine ignores a failed write: a closed pipe ends the process by itself.
func printLine(w io.Writer, format string, args ...any) {
	_, _ = io.WriteString(w, plain(fmt.Sprintf(format, args...))+"\n")
}

func (v invocation) say(format string, args ...any) { printLine(v.out, format, args...) }
func (v invocation) warn(format string, args ...any) {
	printLine(v.errOut, "lanspread: "+format, args...)
}

// report prints value under --json, and else calls inWords.
func (v invocation) report(value any, inWords func()) error {
	if !v.json {
		inWords()
		return nil
	}
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return v.printJSON(data)
}

// done reports a success that has nothing more to tell.
func (v invocation) done(format string, args ...any) error {
	return v.report(struct{}{}, func() { v.say(format, args...) })
}

// printJSON also escapes the control characters that JSON allows raw.
func (v invocation) printJSON(data []byte) error {
	var text strings.Builder
	for _, r := range string(data) {
		if r != '\n' && steers(r) {
			fmt.Fprintf(&text, `\u%04x`, r)
		} else {
			text.WriteRune(r)
		}
	}
	_, err := fmt.Fprintln(v.out, text.String())
	return err
}

// table aligns columns by their width on screen, which tabwriter gets wrong for emoji.
func (v invocation) table(rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(plain(cell)))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(runewidth.FillRight(plain(cell), widths[i]+2))
		}
		v.say("%s", strings.TrimRight(line.String(), " "))
	}
}

func size(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (v invocation) canAsk() bool { return !v.json && isTerminal(v.in) && isTerminal(v.out) }

// ask puts a question whose default is no.
func (v invocation) ask(ctx context.Context, question string) (bool, error) {
	if _, err := fmt.Fprint(v.out, plain(question), " [y/N] "); err != nil {
		return false, err
	}
	typed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(v.in).ReadString('\n') // The end of input means no.
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		return answer == "y" || answer == "yes", nil
	case <-ctx.Done():
		return false, errInterrupted
	}
}
