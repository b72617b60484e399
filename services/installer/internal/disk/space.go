package disk

import (
	"math"
	"strings"
)

// Space describes a disk.
type Space struct {
	Free      int64  // bytes that this user may still write
	BlockSize int64  // a file takes up a multiple of this
	Kind      string // "NTFS", "FAT32", "exFAT", "ext4", …; empty if unknown
	MaxFile   int64  // the size of the largest possible file
	// ZeroFills is true if growing a file, or writing past its end, stalls
	// while the disk writes zeros into the gap.
	ZeroFills bool
}

const (
	kindFAT   = "FAT32"
	kindExFAT = "exFAT"
	maxFATLen = 1<<32 - 1
)

// describe completes a Space from the system's name for the file system.
func describe(kind string, free, blockSize int64) Space {
	space := Space{Free: free, BlockSize: max(blockSize, 1), Kind: kind, MaxFile: math.MaxInt64}
	switch strings.ToLower(kind) {
	case "fat", "fat32", "msdos":
		space.Kind, space.MaxFile, space.ZeroFills = kindFAT, maxFATLen, true
	case "exfat":
		space.Kind, space.ZeroFills = kindExFAT, true
	case "hfs":
		space.ZeroFills = true
	}
	return space
}
