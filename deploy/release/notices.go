package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var noticeName = regexp.MustCompile(`(?i)^([a-z]+-)?((un)?licen[cs]e|copying|copyright|notice|patents)([-_].*|\.txt|\.md)?$`)

// collectNotices joins the licences of all code that is linked for a system.
func collectNotices(s system) ([]byte, error) {
	const format = `{{if .Standard}}Go	{{.Root}}	{{.Root}}
{{- else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}	{{.Module.Dir}}	{{.Dir}}{{end}}`
	packages, err := run(s.goCommand("list", "-deps", "-f", format, "./cmd/lanspread"))
	if err != nil {
		return nil, err
	}
	texts := map[string]map[string][]byte{} // by module, then file
	for line := range strings.Lines(packages) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if len(fields) != 3 {
			continue
		}
		module, root, dir := fields[0], fields[1], fields[2]
		if texts[module] == nil {
			texts[module] = map[string][]byte{}
		}
		// A package that came from elsewhere can have a licence of its own.
		for ; len(dir) >= len(root); dir = filepath.Dir(dir) {
			if err := readNotices(root, dir, texts[module]); err != nil {
				return nil, err
			}
		}
	}

	notices := bytes.NewBufferString("Lanspread includes the following software.\n")
	for _, module := range slices.Sorted(maps.Keys(texts)) {
		if len(texts[module]) == 0 {
			return nil, fmt.Errorf("found no licence for %s", module)
		}
		for _, file := range slices.Sorted(maps.Keys(texts[module])) {
			fmt.Fprintf(notices, "\n===== %s: %s\n\n%s\n", module, file, bytes.TrimSpace(texts[module][file]))
		}
	}
	return notices.Bytes(), nil
}

func readNotices(root, dir string, into map[string][]byte) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.IsDir() || !noticeName.MatchString(entry.Name()) || filepath.Ext(entry.Name()) == ".go" {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		if into[filepath.ToSlash(path[len(root)+1:])], err = os.ReadFile(path); err != nil {
			return err
		}
	}
	return nil
}
