//go:build unix

package lz5

import "golang.org/x/sys/unix"

// allocate takes a dictionary from the system, not from Go's heap. There, too
// little memory would end the program, and the collector would let as much
// garbage again pile up beside it.
func allocate(size int) ([]byte, error) {
	memory, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err == nil {
		preferLargePages(memory)
	}
	return memory, err
}

func release(memory []byte) error { return unix.Munmap(memory) }
