package txn

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

const (
	// receiptTemp lies beside local/, where recovery looks.
	receiptTemp = gamedir.ReceiptFile + diskio.TempSuffix
	// largestSave bounds the files that are decoded to be sure of them.
	largestSave = 16 << 20
	// timeSlack is how coarsely FAT keeps a file's time.
	timeSlack = 2 * time.Second
)

// shipped returns the install's receipt. For one without, such as the ETI
// launcher's, it makes one from the listing of the package. Failing that, the
// receipt lists nothing, which makes every file the player's.
func (g *Game) shipped(ctx context.Context, f Folder) (*receipt.Receipt, error) {
	had, err := g.readReceipt(f)
	if had != nil || err != nil {
		return had, err
	}
	made, err := g.content(f)
	if err != nil || !f.Downloaded {
		return &made, err
	}
	if contents, err := g.listing(ctx, f); err == nil {
		made.Files = receipt.FilesOf(contents)
	}
	return &made, context.Cause(ctx)
}

// adopt gives an install a receipt while the archive that it came from is there.
// An archive that is about to be mended can be listed afterwards, so it gives no
// receipt with gaps now.
func (g *Game) adopt(ctx context.Context, f Folder, mending bool) error {
	if had, err := g.readReceipt(f); had != nil || err != nil || !f.Installed {
		return err
	}
	made, err := g.shipped(ctx, f)
	if err != nil || mending && hasGaps(made) {
		return err
	}
	if err := made.Write(g.FS, g.path(receiptTemp)); err != nil {
		return err
	}
	if err := g.FS.Rename(g.path(receiptTemp), filepath.Join(f.Local(), gamedir.ReceiptFile)); err != nil {
		return err
	}
	return g.FS.SyncDir(f.Local())
}

func hasGaps(made *receipt.Receipt) bool {
	return len(made.Files) == 0 || slices.ContainsFunc(made.Files, func(file receipt.File) bool {
		return !file.Folder && file.Link == "" && file.Checksum == ""
	})
}

// listing decodes only the files for which the headers are not enough: those with
// no CRC-32, and small ones that were written to since. A save that ends in its own
// CRC-32 keeps the same one whatever it holds.
func (g *Game) listing(ctx context.Context, f Folder) (*unpack.Contents, error) {
	archives, err := unpack.Choose(g.FS, g.Dir, g.ID)
	if err != nil {
		return nil, err
	}
	contents, err := g.Unpacker.List(ctx, archives)
	if err != nil {
		return nil, err
	}
	unsure := map[string]*unpack.File{}
	for i, file := range contents.Files {
		info, err := g.FS.Lstat(diskio.Join(f.Local(), file.Path))
		written := err == nil && info.Size() == file.Size && info.ModTime().Sub(file.Modified).Abs() > timeSlack
		if file.Link == "" && (file.Checksum == "" || written && file.Size <= largestSave) {
			unsure[file.Path] = &contents.Files[i]
		}
	}
	if len(unsure) == 0 {
		return contents, nil
	}
	job := unpack.Job{Archives: archives, Only: func(path string) bool { return unsure[path] != nil }, Progress: g.Progress}
	// A damaged archive, as before a repair, still has its headers to go by.
	if decoded, err := g.Unpacker.Unpack(ctx, job); err == nil {
		for _, file := range decoded.Files {
			if listed := unsure[file.Path]; listed != nil {
				listed.Checksum = file.Checksum
			}
		}
	}
	return contents, nil
}
