package txn

import (
	"context"

	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
)

// WrongFiles reads the package, and names the files of m that are missing or have
// other content.
func (g *Game) WrongFiles(ctx context.Context, m *manifest.Manifest) (wrong []string, err error) {
	spelling := map[string]string{}
	err = diskio.Walk(g.FS, g.Dir, outsidePackage, func(node diskio.Node) error {
		folded := gamedir.Fold(node.Path)
		if _, exact := m.Index(node.Path); exact || spelling[folded] == "" {
			spelling[folded] = node.Path
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var before int64
	total := m.Size()
	for _, file := range m.Files {
		name, done := spelling[gamedir.Fold(file.Path)], before
		if name == "" {
			name = file.Path // It may lie behind a link.
		}
		same, err := g.matches(ctx, name, file, func(bytes int64) {
			done += bytes
			g.Progress(done, total)
		})
		if err != nil {
			return nil, err
		}
		if before += file.Size; !same {
			wrong = append(wrong, file.Path)
		}
	}
	return wrong, nil
}
