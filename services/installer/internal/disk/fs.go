// Package disk is the one seam through which the installer touches a disk, so
// that tests can fail any operation or cut the power after it.
//
// Nothing is durable until it is synced. File.Sync covers a file's content,
// mode and times, but not its name: SyncDir covers the names in one folder.
// SyncTree covers both for everything beneath a folder. A rename is atomic, and
// is durable once the folders on both of its sides are synced.
//
// Paths are the system's own and may be of any length. Errors match those of
// package os, so errors.Is works with fs.ErrExist and fs.ErrNotExist.
package disk

import (
	"io"
	"io/fs"
	"time"
)

// FS is a file system. It is safe for concurrent use.
type FS interface {
	// Open opens a file for reading.
	Open(name string) (File, error)
	// Create makes a new file for writing. It fails with fs.ErrExist if the
	// name is taken, even by a link, so it never writes through one.
	Create(name string, perm fs.FileMode) (File, error)
	// Edit opens an existing file for reading and writing, and keeps its content.
	Edit(name string) (File, error)

	Mkdir(name string) error
	// Rename replaces a file at to, but never a folder.
	Rename(from, to string) error
	// Remove deletes a file, a link or an empty folder.
	Remove(name string) error
	// Link gives an existing file a second name. Not every disk can.
	Link(existing, name string) error
	// Symlink makes name point to target. Not every disk or user can.
	Symlink(target, name string) error
	Chmod(name string, perm fs.FileMode) error
	Chtimes(name string, modified time.Time) error

	Stat(name string) (fs.FileInfo, error)
	Lstat(name string) (fs.FileInfo, error)
	Readlink(name string) (string, error)
	// ReadDir lists a folder, sorted by name.
	ReadDir(name string) ([]fs.DirEntry, error)

	// SyncDir makes the names in a folder durable.
	SyncDir(name string) error
	// SyncTree makes everything beneath a folder durable, though not the
	// folder's own name. It is much faster than a Sync of each file.
	SyncTree(root string) error

	// Space describes the disk that holds an existing folder.
	Space(name string) (Space, error)
}

// File is an open file. ReadAt is safe for concurrent use.
type File interface {
	io.ReadWriteCloser
	io.ReaderAt
	Stat() (fs.FileInfo, error)
	Sync() error
	// SetModified is Chtimes without a second look-up. Call it after the last write.
	SetModified(modified time.Time) error
	// Reserve claims room for size bytes without changing the file's length.
	// It does nothing on a disk that would have to write zeros for it.
	Reserve(size int64) error
}
