package mesh

import "errors"

// Buffers returns the sizes that the system granted the socket, in bytes.
func (m *Mesh) Buffers() (receive, send int, err error) {
	raw, err := m.socket.SyscallConn()
	if err != nil {
		return 0, 0, err
	}
	failed := raw.Control(func(socket uintptr) { receive, send, err = bufferSizes(socket) })
	return receive, send, errors.Join(failed, err)
}
