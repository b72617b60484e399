package unpack

import (
	"fmt"
	"math"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lanspread/lanspread/services/installer/internal/disk"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
)

// Contents is what archives unpack to. Paths are relative, with slashes.
type Contents struct {
	Files    []File   // files and symbolic links, in the archives' order
	Folders  []string // each after its parent
	Warnings []string // what was left out, and why
}

// File is a file or a symbolic link.
type File struct {
	Path     string
	Size     int64
	Checksum Checksum
	// Modified is the archive's time or, once unpacked, the one that the disk kept.
	Modified time.Time
	Link     string // the target of a symbolic link, which has no size or checksum
}

// Size is the length of all files together.
func (c *Contents) Size() int64 { return c.SizeOn(disk.Space{BlockSize: 1}) }

// SizeOn is the room that the files take up on a disk.
func (c *Contents) SizeOn(space disk.Space) (total int64) {
	block := max(space.BlockSize, 1)
	for i := range c.Files {
		size := c.Files[i].Size
		// Declared sizes may add up to more than a number holds.
		if total += size + (block-size%block)%block; total < size {
			return math.MaxInt64
		}
	}
	return total
}

// Fits returns an ErrDoesNotFit that says why the files do not fit on a disk, or nil.
func (c *Contents) Fits(space disk.Space) error {
	for i := range c.Files {
		if f := &c.Files[i]; f.Size > space.MaxFile {
			return archive.About(f.Path, fmt.Errorf("%w: the file has %s, and the %s file system holds none over %s",
				ErrDoesNotFit, bytesText(f.Size), space.Kind, bytesText(space.MaxFile)))
		}
	}
	if needed := c.SizeOn(space); needed > space.Free {
		return fmt.Errorf("%w: unpacking needs %s of space, and %s is free", ErrDoesNotFit, bytesText(needed), bytesText(space.Free))
	}
	return nil
}

func bytesText(n int64) string { return humanize.Bytes(uint64(max(n, 0))) }
