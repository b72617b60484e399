package txn

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// proofs holds the files of the pinned manifests, by folded path.
type proofs map[string][]manifest.File

func (g *Game) proofs(f Folder) (proofs, error) {
	known := proofs{}
	for _, name := range []string{gamedir.PinFile, formerPinFile} {
		pin, err := g.readPin(f, name)
		if err != nil {
			return nil, err
		}
		if pin == nil || pin.Indexed {
			continue
		}
		for _, file := range pin.Manifest.Files {
			known[gamedir.Fold(file.Path)] = append(known[gamedir.Fold(file.Path)], file)
		}
	}
	return known, nil
}

// isOurs reports whether deleting node loses nothing of the player's.
func (g *Game) isOurs(ctx context.Context, f Folder, node diskio.Node, known proofs) (bool, error) {
	if !node.IsFile() {
		return node.IsFolder(), nil
	}
	candidates := known[gamedir.Fold(node.Path)]
	// A name such as mario.z64 is a volume only beside its first part.
	firstPart := strings.TrimSuffix(node.Path, path.Ext(node.Path)) + ".eti"
	if gamedir.IsArchive(node.Path) && (len(candidates) > 0 || f.has(firstPart)) {
		return true, nil
	}
	for i, file := range candidates {
		if i > 0 && file.SameContent(candidates[0]) {
			continue
		}
		if same, err := g.matches(ctx, node.Path, file, func(int64) {}); same || err != nil {
			return same, err
		}
	}
	return false, nil
}

// matches reports whether the file at name has the content of want. It tells read
// of the bytes that it has checked.
func (g *Game) matches(ctx context.Context, name string, want manifest.File, read func(int64)) (same bool, err error) {
	name = diskio.Join(g.Dir, name)
	info, err := g.FS.Stat(name)
	if err != nil || info.IsDir() || info.Size() != want.Size {
		return false, disk.IgnoreGone(err)
	}
	err = diskio.Read(ctx, g.FS, name, func(content io.Reader) error {
		buffer := make([]byte, min(want.Size, manifest.ChunkSize(want.Size)))
		for index := range want.ChunkCount() {
			_, length := want.ChunkRange(index)
			if _, err := io.ReadFull(content, buffer[:length]); err != nil {
				return err
			}
			if manifest.HashChunk(buffer[:length]) != want.ChunkHash(index) {
				return nil
			}
			read(length)
		}
		same = true
		return nil
	})
	return same, err
}

func holds(want manifest.File, data []byte) bool {
	got, err := manifest.HashFile(want.Path, int64(len(data)), bytes.NewReader(data))
	return err == nil && got.SameContent(want)
}

// root is the first name of a slash-separated path.
func root(path string) string {
	first, _, _ := strings.Cut(path, "/")
	return first
}

func (f Folder) hasETI() bool {
	return slices.ContainsFunc(f.entries, func(entry fs.DirEntry) bool { return path.Ext(gamedir.Fold(entry.Name())) == ".eti" })
}

// unfinished reports whether a download or a removal was begun here and has not ended.
func (f Folder) unfinished() bool {
	return !f.Downloaded && slices.ContainsFunc([]string{gamedir.PinFile, formerPinFile, gamedir.IncomingDir}, f.has)
}
