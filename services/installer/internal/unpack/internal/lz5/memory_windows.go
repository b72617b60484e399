package lz5

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// allocate takes a dictionary from the system, not from Go's heap. There, too
// little memory would end the program, and the collector would let as much
// garbage again pile up beside it.
func allocate(size int) ([]byte, error) {
	address, err := windows.VirtualAlloc(0, uintptr(size), windows.MEM_RESERVE|windows.MEM_COMMIT, windows.PAGE_READWRITE)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size), nil
}

func release(memory []byte) error {
	return windows.VirtualFree(uintptr(unsafe.Pointer(&memory[0])), 0, windows.MEM_RELEASE)
}
