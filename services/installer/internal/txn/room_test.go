package txn_test

import (
	"strings"
	"testing"

	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// beginOfSize begins the download of an archive that need not exist.
func beginOfSize(t *testing.T, size int64, thenInstall bool) step {
	return func(g *txn.Game) error {
		pin := v2.pin()
		index, _ := pin.Manifest.Index(id + ".eti")
		pin.Manifest.Files[index] = manifest.File{Path: id + ".eti", Size: size}
		_, err := g.BeginDownload(t.Context(), pin, thenInstall)
		return err
	}
}

func TestASmallDiskIsRefusedBeforehand(t *testing.T) {
	t.Parallel()
	memory := disktest.NewMemory()
	p := memoryPC(t, memory).played()
	memory.Capacity = 3_000_000_000
	p.refuses(beginOfSize(t, 5_000_000_000, false), "needs 5.0 GB", "3.0 GB is free")
	p.refuses(beginOfSize(t, 2_000_000_000, true), "downloading and unpacking", "needs 4.0 GB", "3.0 GB is free")

	p.do(newRelease(v2.version, tree{"big.pak": strings.Repeat("x", 600_000)}, nil).download)
	memory.Capacity = 1_000_000
	p.refuses(install, "needs 600 kB", "kB is free")
}

func TestFAT32IsNamedAsTheCause(t *testing.T) {
	t.Parallel()
	memory := disktest.NewMemory()
	memory.Kind, memory.MaxFile = "FAT32", 1<<32-1
	memoryPC(t, memory).played().refuses(beginOfSize(t, 5_000_000_000, false), "quake3.eti is 5.0 GB", "FAT32", "4.3 GB")
}

// From each point on, nothing more can be written. Rolling back must not need to.
func TestADiskThatFillsLeavesTheOldInstallInPlace(t *testing.T) {
	t.Parallel()
	memory := disktest.NewMemory()
	p := memoryPC(t, memory).played()
	update := func(g *txn.Game) error {
		if err := v2.download(g); err != nil {
			return err
		}
		return install(g)
	}
	for room := 0; ; room++ {
		filling, left := p.on(memory.Clone()), room
		_, err := filling.failing(func(op disktest.Op) error {
			if op.Name == "Write" || op.Name == "Mkdir" || op.Name == "Create" {
				if left--; left < 0 {
					return disktest.ErrFull
				}
			}
			return nil
		}).try(update)
		if err == nil {
			equal(t, "the install", filling.local(), updatedV2)
			return
		}
		if !disk.IsFull(err) {
			t.Fatalf("with room for %d writes: %v", room, err)
		}
		equal(t, "the install", filling.local(), playedV1)
		if err := checkScript(filling.folder()); err != nil {
			t.Fatal(err)
		}
	}
}
