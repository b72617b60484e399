//go:build unix

package mesh

import (
	"errors"
	"runtime"

	"golang.org/x/sys/unix"
)

func bufferSizes(socket uintptr) (receive, send int, err error) {
	receive, receiveErr := unix.GetsockoptInt(int(socket), unix.SOL_SOCKET, unix.SO_RCVBUF)
	send, sendErr := unix.GetsockoptInt(int(socket), unix.SOL_SOCKET, unix.SO_SNDBUF)
	if runtime.GOOS == "linux" {
		// Linux reports twice what was set.
		receive, send = receive/2, send/2
	}
	return receive, send, errors.Join(receiveErr, sendErr)
}
