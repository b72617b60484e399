package mesh

import (
	"errors"

	"golang.org/x/sys/windows"
)

func bufferSizes(socket uintptr) (receive, send int, err error) {
	receive, receiveErr := windows.GetsockoptInt(windows.Handle(socket), windows.SOL_SOCKET, windows.SO_RCVBUF)
	send, sendErr := windows.GetsockoptInt(windows.Handle(socket), windows.SOL_SOCKET, windows.SO_SNDBUF)
	return receive, send, errors.Join(receiveErr, sendErr)
}
