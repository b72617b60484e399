package txn

import (
	"context"
	"errors"

	"github.com/lanspread/lanspread/pkg/durable"
	"github.com/lanspread/lanspread/pkg/gamedir"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/receipt"
)

// Version returns what version.ini says, or "" where it is absent or no date.
func (g *Game) Version(f Folder) (string, error) {
	if !f.Downloaded {
		return "", nil
	}
	data, err := disk.ReadFile(g.FS, f.path(gamedir.VersionFile), gamedir.MaxVersionBytes)
	return gamedir.ParseVersion(data), err
}

// content is the head of the receipt that an install of the package gets.
func (g *Game) content(f Folder) (head receipt.Receipt, err error) {
	if head.Version, err = g.Version(f); err != nil {
		return head, err
	}
	pin, err := g.Pinned(f)
	if pin != nil {
		head.Archives, head.Program = pin.archives(), pin.Manifest.Program
	}
	return head, err
}

// InstalledProgram returns the path inside the install that starts it, or "". While
// an update is pending, the pin names the next version's. Scripts need neither pin
// nor receipt, so an unreadable one only means that it names no program.
func (g *Game) InstalledProgram(f Folder) string {
	pin, _ := g.Pinned(f)
	had, _ := g.readReceipt(f)
	switch {
	case pin != nil && (had == nil || !differs(had, pin.Manifest.Version, pin.archives())):
		return pin.Manifest.Program
	case had != nil:
		return had.Program
	}
	return ""
}

// readReceipt returns nil without an install or a receipt.
func (g *Game) readReceipt(f Folder) (*receipt.Receipt, error) {
	if !f.Installed {
		return nil, nil
	}
	had, err := receipt.Read(g.FS, f.Local())
	if errors.Is(err, durable.ErrNewer) {
		err = refusalError{err}
	}
	return had, err
}

// UpdatePending reports whether the package is downloaded and is not what the
// install was made from. An install without a receipt is taken as it is.
func (g *Game) UpdatePending(f Folder) (bool, error) {
	had, err := g.readReceipt(f)
	if had == nil || !f.Downloaded {
		return false, err
	}
	next, err := g.content(f)
	return differs(had, next.Version, next.Archives), err
}

func differs(had *receipt.Receipt, version, archives string) bool {
	return had.Version != version || archives != "" && archives != had.Archives
}

// AuditInstall compares the install with what it was shipped with.
func (g *Game) AuditInstall(ctx context.Context, f Folder) (receipt.Audit, error) {
	if !f.Installed {
		return receipt.Audit{}, nil
	}
	had, err := g.shipped(ctx, f)
	if err != nil {
		return receipt.Audit{}, err
	}
	var done, total int64
	for _, file := range had.Files {
		total += file.Size
	}
	return had.Audit(ctx, g.FS, f.Local(), func(bytes int64) {
		done += bytes
		g.Progress(done, total)
	})
}

// NewestVersion returns the version of the package, or without one of the install.
func (g *Game) NewestVersion(f Folder) (string, error) {
	if f.Downloaded {
		return g.Version(f)
	}
	had, err := g.readReceipt(f)
	if had == nil {
		return "", err
	}
	return had.Version, nil
}
