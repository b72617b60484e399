package formats_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// rootMark stands for the snapshot's folder in stored paths.
const rootMark = "@ROOT@"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func replacePaths(name string, content []byte, from, to string) []byte {
	if filepath.Ext(name) != ".json" {
		return content
	}
	return bytes.ReplaceAll(content, []byte(from), []byte(to))
}

// pack keeps times to the nanosecond, which git would not, because the index and
// the receipts rest on them.
func pack(t *testing.T, root, target string) {
	var packed bytes.Buffer
	compressed := gzip.NewWriter(&packed)
	archive := tar.NewWriter(compressed)
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		must(t, err)
		info, err := entry.Info()
		must(t, err)
		header := &tar.Header{Name: name, Typeflag: tar.TypeDir, Mode: int64(info.Mode().Perm()), ModTime: info.ModTime(), Format: tar.FormatPAX}
		if entry.IsDir() {
			return archive.WriteHeader(header)
		}
		content, err := os.ReadFile(filepath.Join(root, name))
		must(t, err)
		content = replacePaths(name, content, root, rootMark)
		header.Typeflag, header.Size = tar.TypeReg, int64(len(content))
		must(t, archive.WriteHeader(header))
		_, err = archive.Write(content)
		return err
	}))
	must(t, errors.Join(archive.Close(), compressed.Close()))
	must(t, os.WriteFile(target, packed.Bytes(), 0o644))
}

func unpack(t *testing.T, snapshot string) (root string) {
	root = proc.Dir(t)
	packed, err := os.ReadFile(snapshot)
	must(t, err)
	compressed, err := gzip.NewReader(bytes.NewReader(packed))
	must(t, err)
	for archive := tar.NewReader(compressed); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return root
		}
		must(t, err)
		path := filepath.Join(root, header.Name)
		if header.Typeflag == tar.TypeDir {
			must(t, os.MkdirAll(path, header.FileInfo().Mode().Perm()))
			continue
		}
		content, err := io.ReadAll(archive)
		must(t, err)
		must(t, os.WriteFile(path, replacePaths(path, content, rootMark, root), header.FileInfo().Mode()))
		must(t, os.Chtimes(path, header.ModTime, header.ModTime))
	}
}
