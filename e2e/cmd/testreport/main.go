// Testreport shortens the output of `go test -json` to a line for each package,
// the output of failed tests, and the reason for each skipped one, which plain
// `go test` hides. It fails if a test or a build did, or if no test ran.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if !report(os.Stdin, os.Stdout) {
		os.Exit(1)
	}
}

type event struct{ Action, Package, Test, Output string }

type summary struct {
	out io.Writer
	// output holds the lines of unfinished tests by package; "" is the package's own.
	output                  map[string]map[string][]string
	skips                   map[string]int
	passed, failed, skipped int
	broken                  bool
}

func report(events io.Reader, out io.Writer) (ok bool) {
	s := summary{out: out, output: map[string]map[string][]string{}, skips: map[string]int{}}
	lines := bufio.NewScanner(events)
	lines.Buffer(nil, 16<<20)
	for lines.Scan() {
		var e event
		if json.Unmarshal(lines.Bytes(), &e) != nil {
			fmt.Fprintln(out, lines.Text())
			continue
		}
		s.take(e)
	}
	for _, reason := range slices.Sorted(maps.Keys(s.skips)) {
		fmt.Fprintf(out, "skipped %d: %s\n", s.skips[reason], reason)
	}
	fmt.Fprintf(out, "%d passed, %d failed, %d skipped\n", s.passed, s.failed, s.skipped)
	unfinished := len(s.output) > 0 || lines.Err() != nil
	return s.passed > 0 && s.failed == 0 && !s.broken && !unfinished
}

func (s *summary) take(e event) {
	switch e.Action {
	case "build-output":
		fmt.Fprint(s.out, e.Output)
	case "build-fail":
		s.broken = true
	case "start":
		s.output[e.Package] = map[string][]string{}
	case "output":
		if tests := s.output[e.Package]; tests != nil && !strings.HasPrefix(e.Output, "=== ") {
			tests[e.Test] = append(tests[e.Test], e.Output)
		}
	case "pass", "fail", "skip":
		if e.Test == "" {
			s.endPackage(e)
		} else {
			s.endTest(e)
		}
	}
}

var sourcePosition = regexp.MustCompile(`^\s*\S+\.go:\d+: `)

func (s *summary) endTest(e event) {
	lines := s.output[e.Package][e.Test]
	delete(s.output[e.Package], e.Test)
	switch e.Action {
	case "pass":
		s.passed++
	case "fail":
		s.failed++
		fmt.Fprint(s.out, strings.Join(lines, ""))
	case "skip":
		s.skipped++
		reason := e.Test
		for _, line := range lines {
			if sourcePosition.MatchString(line) {
				reason = strings.TrimSpace(sourcePosition.ReplaceAllString(line, ""))
			}
		}
		s.skips[reason]++
	}
}

func (s *summary) endPackage(e event) {
	tests := s.output[e.Package]
	delete(s.output, e.Package)
	switch own := tests[""]; {
	case e.Action == "fail":
		s.broken = true
		// After a panic or a time-out, this includes tests that never ended.
		for _, name := range slices.Backward(slices.Sorted(maps.Keys(tests))) {
			fmt.Fprint(s.out, strings.Join(tests[name], ""))
		}
	case e.Action == "pass" && len(own) > 0:
		fmt.Fprint(s.out, own[len(own)-1])
	}
}
