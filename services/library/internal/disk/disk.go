// Package disk is the seam through which library reads game folders, so that
// tests can make a disk slow, broken or hung.
package disk

import (
	"io"
	"io/fs"
	"os"

	"github.com/lanspread/lanspread/pkg/contract"
)

// Disk reads, and never writes.
type Disk interface {
	// ReadDir lists a folder in the order of names.
	ReadDir(path string) ([]fs.DirEntry, error)
	// Stamps passes on the size and time of each of these entries of dir, in order.
	Stamps(dir string, entries []fs.DirEntry, found func(fs.DirEntry, contract.Stamp)) error
	// Stat follows links.
	Stat(path string) (fs.FileInfo, error)
	// Open opens name inside dir, and refuses a link that leaves dir.
	Open(dir, name string) (File, error)
}

// File is an open file.
type File interface {
	io.ReaderAt
	io.Closer
	Stat() (fs.FileInfo, error)
}

// OS is the real disk.
type OS struct{}

// ReadDir implements Disk.
func (OS) ReadDir(path string) ([]fs.DirEntry, error) { return os.ReadDir(path) }

// Stat implements Disk.
func (OS) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

// Open implements Disk. Unlike os.Open, it leaves Windows free to rename or
// delete the file meanwhile.
func (OS) Open(dir, name string) (File, error) {
	file, err := os.OpenInRoot(dir, name)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// ReadFile returns at most the first limit bytes of a file.
func ReadFile(d Disk, dir, name string, limit int64) ([]byte, error) {
	file, err := d.Open(dir, name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.NewSectionReader(file, 0, limit))
}
