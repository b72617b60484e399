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

// content names the downloaded package as a receipt does.
func (g *Game) content(f Folder) (version, archives string, err error) {
	if version, err = g.Version(f); err != nil {
		return "", "", err
	}
	pin, err := g.Pinned(f)
	return version, pin.archives(), err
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
	version, archives, err := g.content(f)
	return differs(had, version, archives), err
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
