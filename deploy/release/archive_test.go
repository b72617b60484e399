package main

import (
	"archive/zip"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestWindowsGetsAZipOfOneFolder(t *testing.T) {
	r, windows := release{version: "1.2.3", out: t.TempDir(), stage: t.TempDir()}, system{"windows", "amd64"}
	staged, want := fstest.MapFS{}, map[string]string{}
	for name, content := range map[string]string{"lanspread.exe": "MZ\x00\r\n\xff", "NOTICES.txt": "notices", "docs/players.md": "manual"} {
		staged[name], want["lanspread_1.2.3_windows_amd64/"+name] = &fstest.MapFile{Data: []byte(content)}, content
	}
	// Another system's files are staged beside it, and must stay out.
	for _, s := range []system{windows, {"linux", "amd64"}} {
		if err := os.CopyFS(r.folder(s), staged); err != nil {
			t.Fatal(err)
		}
	}
	name, err := r.archive(windows)
	if err != nil || name != "lanspread_1.2.3_windows_amd64.zip" {
		t.Fatalf("got %q, %v", name, err)
	}

	archive, err := zip.OpenReader(filepath.Join(r.out, name))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	got := map[string]string{}
	for _, member := range archive.File {
		if member.Mode().IsDir() {
			continue
		}
		content, err := fs.ReadFile(archive, member.Name)
		if got[member.Name] = string(content); err != nil || member.Method != zip.Deflate {
			t.Errorf("%s: packed with method %d, and read with %v", member.Name, member.Method, err)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
