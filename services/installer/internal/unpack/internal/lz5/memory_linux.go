package lz5

import "golang.org/x/sys/unix"

// preferLargePages spares page faults, and a TLB miss for each far match.
func preferLargePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only a hint
}
