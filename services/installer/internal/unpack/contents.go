package unpack

import (
	"math"
	"time"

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
func (c *Contents) Size() int64 { return c.sizeOn(disk.Space{}) }

func (c *Contents) sizeOn(space disk.Space) (total int64) {
	for i := range c.Files {
		size := c.Files[i].Size
		// Declared sizes may add up to more than a number holds.
		if total += space.Taken(size); total < size {
			return math.MaxInt64
		}
	}
	return total
}

// Fits returns a disk.ErrDoesNotFit that says why the files do not fit, or nil.
func (c *Contents) Fits(space disk.Space) error {
	for i := range c.Files {
		if f := &c.Files[i]; f.Size > space.MaxFile {
			return archive.About(f.Path, space.CheckFile("the file", f.Size))
		}
	}
	return space.CheckFree("unpacking", c.sizeOn(space))
}
