// Package receipt records what an install was shipped with, which is how the
// player's files are told from the package's.
package receipt

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

const (
	format = 1
	// maxBytes is room for the most entries that an archive may have.
	maxBytes = 1 << 30
)

// Receipt is the content of an install's gamedir.ReceiptFile. Version stays ahead
// of Files, for gamedir.InstalledVersion.
type Receipt struct {
	durable.Format
	Version string `json:"version"`
	// Archives names the content of the archives, where a pinned manifest gave it.
	Archives string `json:"archives,omitempty"`
	// Program is the pinned manifest's.
	Program string `json:"program,omitempty"`
	Files   []File `json:"files"`
}

// File is a shipped file, link or folder.
type File struct {
	// Path is relative to the install, with forward slashes.
	Path     string          `json:"path"`
	Size     int64           `json:"size,omitempty"`
	Checksum unpack.Checksum `json:"checksum,omitempty"`
	// Modified is the time on disk after unpacking, in nanoseconds since 1970, or
	// zero where it is not known.
	Modified int64 `json:"modified,omitempty"`
	// Link is the target of a link, with forward slashes.
	Link   string `json:"link,omitempty"`
	Folder bool   `json:"folder,omitempty"`
}

// Same reports whether two files have the same content.
func (f File) Same(other File) bool {
	return f.Size == other.Size && f.Checksum.Matches(other.Checksum)
}

// FilesOf lists what archives hold.
func FilesOf(contents *unpack.Contents) []File {
	files := make([]File, 0, len(contents.Folders)+len(contents.Files))
	for _, folder := range contents.Folders {
		files = append(files, File{Path: folder, Folder: true})
	}
	for _, file := range contents.Files {
		entry := File{Path: file.Path, Size: file.Size, Checksum: file.Checksum, Link: file.Link}
		if !file.Modified.IsZero() {
			entry.Modified = file.Modified.UnixNano()
		}
		files = append(files, entry)
	}
	return files
}

// Read returns the receipt of the install at dir, or nil if it has none or a
// damaged one. One of a newer format is an error.
func Read(fsys disk.FS, dir string) (*Receipt, error) {
	path := filepath.Join(dir, gamedir.ReceiptFile)
	data, err := disk.ReadFile(fsys, path, maxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var receipt Receipt
	switch err := durable.Decode(data, format, &receipt); {
	case errors.Is(err, durable.ErrNewer):
		return nil, fmt.Errorf("%s: %w", path, err)
	case err != nil || receipt.SchemaVersion != format:
		return nil, nil
	}
	return &receipt, nil
}

// Write stores the receipt in a new file, and syncs its content. It goes file by
// file, since encoding 70,000 at once takes several times their size in memory.
func (r Receipt) Write(fsys disk.FS, path string) error {
	file, err := fsys.Create(path, 0o666)
	if err != nil {
		return err
	}
	// Strings and numbers always encode, and out keeps its first error for Flush.
	head, _ := json.Marshal(Receipt{durable.Format{SchemaVersion: format}, r.Version, r.Archives, r.Program, []File{}})
	out := bufio.NewWriterSize(file, 64<<10)
	_, _ = out.Write(bytes.TrimSuffix(head, []byte("]}")))
	encoder := json.NewEncoder(out)
	for i := range r.Files {
		if i > 0 {
			_ = out.WriteByte(',')
		}
		_ = encoder.Encode(&r.Files[i])
	}
	_, _ = out.WriteString("]}\n")
	if err = out.Flush(); err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Index finds shipped files by path, in any letter case. The exact spelling wins.
type Index struct{ exact, folded map[string]*File }

// IndexOf indexes files.
func IndexOf(files []File) Index {
	index := Index{make(map[string]*File, len(files)), make(map[string]*File, len(files))}
	for i := range files {
		index.exact[files[i].Path], index.folded[gamedir.Fold(files[i].Path)] = &files[i], &files[i]
	}
	return index
}

// Find returns nil for a path that was not shipped.
func (x Index) Find(path string) *File {
	if file := x.exact[path]; file != nil {
		return file
	}
	return x.folded[gamedir.Fold(path)]
}
