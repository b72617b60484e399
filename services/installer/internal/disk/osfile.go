package disk

import (
	"io/fs"
	"os"
	"time"
)

// writebackStep is how much is written before the disk is told to start on it.
const writebackStep = 4 << 20

type osFile struct {
	*os.File
	written, started int64
}

func open(name string, flag int, perm fs.FileMode) (File, error) {
	f, err := openFile(name, flag, perm)
	if err != nil {
		return nil, err
	}
	return &osFile{File: f}, nil
}

// Write keeps the disk busy while the caller makes the next bytes, which
// leaves little for the final sync to wait on.
func (f *osFile) Write(p []byte) (int, error) {
	n, err := f.File.Write(p)
	f.written += int64(n)
	if f.written-f.started >= writebackStep {
		end := f.written - f.written%writebackStep
		startWriteback(f.File, f.started, end-f.started)
		f.started = end
	}
	return n, err
}

func (f *osFile) SetModified(modified time.Time) error {
	return pathError("set the time of", f.Name(), setModified(f.File, modified))
}

func (f *osFile) Reserve(size int64) error {
	if size <= 0 {
		return nil
	}
	// A reservation is only an early warning, so a disk that has none is fine.
	if err := reserve(f.File, size); IsFull(err) {
		return pathError("reserve space for", f.Name(), err)
	}
	return nil
}
