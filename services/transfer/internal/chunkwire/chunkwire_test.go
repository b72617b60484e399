package chunkwire

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

func manifestOf(files ...manifest.File) *manifest.Manifest {
	m := &manifest.Manifest{ID: "arena", Files: append(files, manifest.File{Path: "version.ini"})}
	for i, file := range m.Files {
		m.Files[i].Chunks = bytes.Repeat([]byte{byte(i)}, file.ChunkCount()*manifest.HashSize)
	}
	m.Sort()
	return m
}

func pagesOf(t testing.TB, m *manifest.Manifest) *bytes.Buffer {
	var pages bytes.Buffer
	if err := WritePages(&pages, m.Files); err != nil {
		t.Fatal(err)
	}
	return &pages
}

func TestLongFilesAndNamesFitTheirPages(t *testing.T) {
	// JSON spells each & with six bytes.
	var escaped []manifest.File
	for i := range 100 {
		escaped = append(escaped, manifest.File{Path: strings.Repeat(strings.Repeat("&", 250)+"/", 16) + fmt.Sprint(i)})
	}
	for _, m := range []*manifest.Manifest{manifestOf(), manifestOf(manifest.File{Path: "a.eti", Size: 20e9}), manifestOf(escaped...)} {
		if _, err := ReadManifest(pagesOf(t, m), m.ID, Game{ManifestHash: m.Hash()}); err != nil {
			t.Error(err)
		}
	}
}

type endless struct {
	frame []byte
	at    int
}

func (e *endless) Read(data []byte) (int, error) {
	n := copy(data, e.frame[e.at%len(e.frame):])
	e.at += n
	return n, nil
}

func TestEndlessManifestsAreRefused(t *testing.T) {
	for name, files := range map[string][]manifest.File{
		"empty pages": nil,
		"files":       make([]manifest.File, 5000),
		"hashes":      {{Path: "a", Size: 1 << 40, Chunks: make([]byte, pageWeight)}},
		"huge files":  {{Path: "a", Size: 1 << 40}},
	} {
		frame, err := wire.Encode(TypeManifestPage, page{Files: files})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := ReadManifest(&endless{frame: frame}, "arena", Game{}); wire.CodeOf(err) == "" {
			t.Errorf("endless %s gave %v", name, err)
		}
	}
}

// These bytes are the protocol, and can never change.
func TestRecordsOnTheWire(t *testing.T) {
	got := AppendHaves(Record{Data, 258, 65536}.Append(nil), []uint32{7, 8, 9, 3})
	if want := "D\x00\x00\x01\x02\x00\x01\x00\x00H\x00\x00\x00\x07\x00\x00\x00\x03H\x00\x00\x00\x03\x00\x00\x00\x01"; string(got) != want {
		t.Errorf("got %q", got)
	}
}

func FuzzReadRecord(f *testing.F) {
	refusal, _ := wire.Encode(wire.TypeRefusal, wire.Refusal{Code: Closed})
	for _, seed := range [][]byte{Record{Want, 3, 1}.Append(nil), Record{Have, 100, 1}.Append(nil), refusal, []byte("D\x00")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := ReadRecord(bufio.NewReader(bytes.NewReader(data)), 100)
		if err == nil && (record.Chunk >= 100 || record.Value < 0 || !bytes.HasPrefix(data, record.Append(nil))) {
			t.Errorf("%q gave %+v", data, record)
		}
		if err == io.EOF && len(data) > 0 { //nolint:errorlint // Only a bare EOF is a clean end.
			t.Errorf("%q passes for a clean end", data)
		}
	})
}

func FuzzReadManifest(f *testing.F) {
	honest := manifestOf(manifest.File{Path: "a/b.eti", Size: 100_000})
	f.Add(pagesOf(f, honest).Bytes())
	f.Add(pagesOf(f, manifestOf(manifest.File{Path: "../b", Size: 1})).Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := ReadManifest(bytes.NewReader(data), honest.ID, Game{ManifestHash: honest.Hash()})
		if err == nil && (len(m.Files) != 2 || m.Files[0].Path != "a/b.eti" || !m.Files[0].SameContent(honest.Files[0])) {
			t.Errorf("%q passes for the honest manifest", data)
		}
	})
}
