package receipt

import (
	"context"
	"path"
	"slices"
	"strings"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// Audit is how an install differs from its receipt.
type Audit struct {
	Missing []string
	// Damaged files differ in a way that is not the player's doing: they are
	// programs, or nothing has written to them since they were unpacked.
	Damaged []string
	// Changed files were written by the game, its scripts or the player.
	Changed []string
}

// IsProgram reports whether a path names a Windows program or a part of one.
func IsProgram(name string) bool {
	return slices.Contains([]string{".exe", ".dll"}, strings.ToLower(path.Ext(name)))
}

// Audit reads every shipped file of the install at dir. It tells read of each
// one's size.
func (r *Receipt) Audit(ctx context.Context, fsys disk.FS, dir string, read func(bytes int64)) (Audit, error) {
	var audit Audit
	index, seen := IndexOf(r.Files), map[*File]bool{}
	comparer := Comparer{FS: fsys, Dir: dir, Thorough: true}
	err := diskio.Walk(fsys, dir, gamedir.IsOwn, func(node diskio.Node) error {
		shipped := index.Find(node.Path)
		if shipped == nil || shipped.Folder || node.IsFolder() {
			return context.Cause(ctx)
		}
		seen[shipped] = true
		same, err := comparer.Matches(ctx, node, shipped)
		if read(shipped.Size); same || err != nil {
			return err
		}
		info, err := fsys.Lstat(diskio.Join(dir, node.Path))
		switch {
		case err != nil:
			return err
		case IsProgram(node.Path) || info.ModTime().UnixNano() == shipped.Modified:
			audit.Damaged = append(audit.Damaged, shipped.Path)
		default:
			audit.Changed = append(audit.Changed, shipped.Path)
		}
		return nil
	})
	for i, file := range r.Files {
		if !file.Folder && !seen[&r.Files[i]] {
			audit.Missing = append(audit.Missing, file.Path)
		}
	}
	return audit, err
}
