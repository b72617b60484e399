package disk

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// ErrDoesNotFit means that a disk has too little room, or no file so large.
var ErrDoesNotFit = errors.New("the game does not fit on the disk")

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

// Taken is the room that a file of this size takes up.
func (s Space) Taken(size int64) int64 {
	block := max(s.BlockSize, 1)
	return size + (block-size%block)%block
}

// CheckFile says why the file system cannot hold a file, or returns nil.
func (s Space) CheckFile(name string, size int64) error {
	if size <= s.MaxFile {
		return nil
	}
	return fmt.Errorf("%w: %s is %s, and the %s file system holds no file over %s; use a disk with NTFS",
		ErrDoesNotFit, name, SizeText(size), s.Kind, SizeText(s.MaxFile))
}

// CheckFree says why there is no room for some work, or returns nil.
func (s Space) CheckFree(work string, needed int64) error {
	if needed <= s.Free {
		return nil
	}
	return fmt.Errorf("%w: %s needs %s of space, and %s is free", ErrDoesNotFit, work, SizeText(needed), SizeText(s.Free))
}

// SizeText writes a number of bytes for people.
func SizeText(bytes int64) string { return humanize.Bytes(uint64(max(bytes, 0))) }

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
